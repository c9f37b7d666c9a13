#include "fem/inverse_stiffness.hpp"

#include <array>

namespace mesofit::fem {

InverseStiffness::InverseStiffness(const Part& part, std::unique_ptr<LinearSolver> solver, Vector load)
    : part_(part), solver_(std::move(solver)), load_(std::move(load)), pairs_(load_.size(), 2 * most_updates) {}

bool InverseStiffness::factor(const SparseMatrix& matrix) {
  if (!solver_->factor(matrix)) {
    return false;
  }
  solver_->solve(load_, factor_of_load_, LinearSolver::Precision::fine);
  forget();
  return true;
}

void InverseStiffness::forget() {
  scalars_.clear();
  of_load_ = factor_of_load_;
}

void InverseStiffness::add_terms(int first, const Vector& force, Vector& displacement) const {
  const auto pairs = pairs_.middleCols(2 * first, 2 * (updates() - first));
  Vector factors = pairs.transpose() * force;
  part_.sum({factors.data(), static_cast<std::size_t>(factors.size())});
  for (int i = 0; i < updates() - first; ++i) {
    const auto [a, rho] = scalars_[first + i];
    const double s_force = factors[2 * i];
    const double w_force = factors[2 * i + 1];
    factors[2 * i] = a * s_force - rho * w_force;
    factors[2 * i + 1] = -rho * s_force;
  }
  displacement.noalias() += pairs * factors;
}

void InverseStiffness::apply(const Vector& force, Vector& displacement) {
  solver_->solve(force, displacement, LinearSolver::Precision::rough);
  if (updates() > 0) {
    add_terms(0, force, displacement);
  }
}

void InverseStiffness::learn(const Vector& s, const Vector& y, const Vector& w, const Vector& force,
                             Vector& displacement) {
  std::array products{s.dot(y), y.dot(w)};
  part_.sum(products);
  const auto [curvature, expected] = products;
  const int index = updates();
  // Along a mechanism there is no curvature to learn, and the update would make H singular.
  if (!(curvature > 0 && expected > 1e-4 * curvature) || index == most_updates) {
    return;
  }
  pairs_.col(2 * index) = s;
  pairs_.col(2 * index + 1) = w;
  const double rho = 1 / curvature;
  scalars_.push_back({rho * (1 + rho * expected), rho});
  add_terms(index, load_, of_load_);
  add_terms(index, force, displacement);
}

}  // namespace mesofit::fem
