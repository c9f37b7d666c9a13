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

  [[nodiscard]] int updates() const { return count_; }

 private:
  struct Update {
    Vector s;
    Vector w;
    double a;
    double rho;
  };

  void add_term(const Update& update, const Vector& force, Vector& displacement) const;

  const Part& part_;
  std::unique_ptr<LinearSolver> solver_;
  Vector load_;
  Vector factor_of_load_;
  Vector of_load_;
  /// The first `count_` are in use; the others keep their memory.
  std::vector<Update> updates_;
  int count_ = 0;
};

}  // namespace mesofit::fem
