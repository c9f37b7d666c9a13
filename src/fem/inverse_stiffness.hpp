#pragma once

#include <memory>
#include <vector>

#include "fem/linear_solver.hpp"

namespace mesofit::fem {

/// An approximate inverse H of the tangent stiffness: an old factor, corrected by BFGS updates.
///
///   H <- H + (a s - rho w) s^T - rho s w^T,   w = H y,  rho = 1 / (s . y),  a = rho (1 + rho y . w)
///
/// for a step s that changed the internal forces by y. All members are collective.
class InverseStiffness {
 public:
  /// Further updates are dropped.
  static constexpr int most_updates = 40;

  InverseStiffness(const Part& part, std::unique_ptr<LinearSolver> solver, Vector load);

  /// Starts anew from this matrix. False if it is not positive definite.
  [[nodiscard]] bool factor(const SparseMatrix& matrix);

  void apply(const Vector& force, Vector& displacement);

  /// H times the unit load, which is kept up to date without a solve.
  [[nodiscard]] const Vector& of_load() const { return of_load_; }

  /// Updates H so that H y = s, and with it `displacement`, which is H `force`. `w` is H y before the update.
  void learn(const Vector& s, const Vector& y, const Vector& w, const Vector& force, Vector& displacement);

  /// Goes back to the bare factor.
  void forget();

  [[nodiscard]] double factor_cost() const { return solver_->factor_cost(); }
  [[nodiscard]] int updates() const { return static_cast<int>(scalars_.size()); }

 private:
  struct Scalars {
    double a;
    double rho;
  };

  /// Adds the terms of the updates from number `first` on.
  void add_terms(int first, const Vector& force, Vector& displacement) const;

  const Part& part_;
  std::unique_ptr<LinearSolver> solver_;
  Vector load_;
  Vector factor_of_load_;
  Vector of_load_;
  /// The columns s and w of each update.
  Eigen::MatrixXd pairs_;
  std::vector<Scalars> scalars_;
};

}  // namespace mesofit::fem
