#include "fem/probes.hpp"

#include "core/mpi.hpp"

namespace mesofit::fem {

Probes::Probes(const Part& part, const std::vector<LinearForm>& forms) : part_(part) {
  for (const LinearForm& form : of_first_rank(forms, part.team())) {
    for (const WeightedDof& term : form) {
      if (const std::optional<int> unknown = part.unknown_of_own(term.dof)) {
        terms_.push_back({count_, *unknown, term.weight});
      }
    }
    ++count_;
  }
}

void Probes::read(const Vector& displacements, std::vector<double>& history) const {
  if (empty()) {
    return;
  }
  const Vector local = part_.with_copies(displacements);
  std::vector<double> readings(count_);
  for (const Term& term : terms_) {
    readings[term.probe] += term.weight * local[term.unknown];
  }
  part_.sum(readings);
  if (part_.rank() == 0) {
    history.insert(history.end(), readings.begin(), readings.end());
  }
}

}  // namespace mesofit::fem
