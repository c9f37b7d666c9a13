#include "fem/inverse_stiffness.hpp"

#include <array>

namespace mesofit::fem {

InverseStiffness::InverseStiffness(const Part& part, std::unique_ptr<LinearSolver> solver, Vector load)
    : part_(part), solver_(std::move(solver)), load_(std::move(load)) {}

bool InverseStiffness::factor(const SparseMatrix& matrix) {
  if (!solver_->factor(matrix)) {
    return false;
  }
  solver_->solve(load_, factor_of_load_);
  forget();
  return true;
}

void InverseStiffness::forget() {
  count_ = 0;
  of_load_ = factor_of_load_;
}

void InverseStiffness::add_term(const Update& update, const Vector& force, Vector& displacement) const {
  std::array products{update.s.dot(force), update.w.dot(force)};
  part_.sum(products);
  displacement += (update.a * products[0] - update.rho * products[1]) * update.s - update.rho * products[0] * update.w;
}

void InverseStiffness::apply(const Vector& force, Vector& displacement) {
  solver_->solve(force, displacement);
  for (int i = 0; i < count_; ++i) {
    add_term(updates_[i], force, displacement);
  }
}

void InverseStiffness::learn(const Vector& s, const Vector& y, const Vector& w, const Vector& force,
                             Vector& displacement) {
  std::array products{s.dot(y), y.dot(w)};
  part_.sum(products);
  const auto [curvature, expected] = products;
  // Along a mechanism there is no curvature to learn, and the update would make H singular.
  if (!(curvature > 0 && expected > 1e-4 * curvature)) {
    return;
  }
  if (count_ == static_cast<int>(updates_.size())) {
    updates_.emplace_back();
  }
  Update& update = updates_[count_++];
  update.s = s;
  update.w = w;
  update.rho = 1 / curvature;
  update.a = update.rho * (1 + update.rho * expected);
  add_term(update, load_, of_load_);
  add_term(update, force, displacement);
}

}  // namespace mesofit::fem
