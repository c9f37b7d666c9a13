#pragma once

#include <utility>

namespace mesofit::fem {

/// Starts PETSc on all ranks and ends it. It lives inside the MpiEnvironment, and before any simulation.
/// PETSc reads its options from the variable PETSC_OPTIONS, and leaves signals alone.
class PetscEnvironment {
 public:
  PetscEnvironment();
  PetscEnvironment(const PetscEnvironment&) = delete;
  PetscEnvironment& operator=(const PetscEnvironment&) = delete;
  ~PetscEnvironment();
};

/// Turns an error code of PETSc into a RunError: the other ranks may know nothing of it.
void check_petsc(int code);

/// Owns one object of PETSc.
template <class Handle, int (*Destroy)(Handle*)>
class PetscOwner {
 public:
  PetscOwner() = default;
  PetscOwner(PetscOwner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  PetscOwner& operator=(PetscOwner&&) = delete;
  ~PetscOwner() { Destroy(&handle_); }

  operator Handle() const { return handle_; }
  /// For the call that creates the object.
  Handle* receive() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

}  // namespace mesofit::fem
