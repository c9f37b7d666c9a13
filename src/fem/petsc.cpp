#include "fem/petsc.hpp"

#include <fmt/format.h>
#include <petscsys.h>

#include <type_traits>

#include "core/error.hpp"

namespace mesofit::fem {

static_assert(std::is_same_v<PetscScalar, double>, "mesofit needs PETSc with real numbers in double precision");

PetscEnvironment::PetscEnvironment() {
  check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  if (PetscInitializeNoArguments() != 0) {
    throw RunError("PETSc does not start; check the variable PETSC_OPTIONS");
  }
  check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
}

PetscEnvironment::~PetscEnvironment() {
  PetscFinalize();
}

void check_petsc(int code) {
  if (code == 0) {
    return;
  }
  const char* kind = nullptr;
  std::conditional_t<PETSC_VERSION_GE(3, 25, 0), const char*, char*> detail = nullptr;
  PetscErrorMessage(static_cast<PetscErrorCode>(code), &kind, &detail);
  throw RunError(fmt::format("PETSc: {}. {}", kind != nullptr ? kind : "error", detail != nullptr ? detail : ""));
}

}  // namespace mesofit::fem
