#include "stochastic/field_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stochastic/fft.hpp"

namespace mesofit::stochastic {
namespace {

double diagonal_of(std::span<const double> box) {
  return std::sqrt(std::inner_product(box.begin(), box.end(), box.begin(), 0.0));
}

double nodes_needed(std::span<const double> box, double reach, double spacing) {
  double nodes = 1;
  for (const double side : box) {
    nodes *= std::ceil((side + reach) / spacing);
  }
  return nodes;
}

}  // namespace

// A million diagonals are as good as any longer length, and overflow nothing.
EmbeddedKernel::EmbeddedKernel(Kernel kernel, double length, std::span<const double> box)
    : kernel_(kernel),
      length_(std::min(length, 1e6 * diagonal_of(box))),
      exact_up_to_(4 * length_),
      reach_(4 * length_) {
  if (is_smooth()) {
    return;
  }
  // level + curvature (reach - r)^2 takes over with the same value and slope.
  const double diagonal = diagonal_of(box);
  const double width = 2 * std::min(length_, diagonal);
  exact_up_to_ = std::min(6 * length_, diagonal);
  reach_ = exact_up_to_ + width;
  const double value = std::exp(-exact_up_to_ / length_);
  level_ = value * (1 - width / (2 * length_));
  curvature_ = value / (2 * length_ * width);
}

double EmbeddedKernel::operator()(double distance) const {
  if (distance < exact_up_to_) {
    const double scaled = distance / length_;
    return std::exp(is_smooth() ? -scaled * scaled : -scaled);
  }
  const double left = std::max(reach_ - distance, 0.0);
  return level_ + curvature_ * left * left;
}

std::optional<FieldGrid> field_grid(Kernel kernel, double length, std::span<const double> box) {
  // A grid with more nodes than this is made coarser, as far as the kernel bears it.
  constexpr double comfortable_nodes = 1 << 21;
  const EmbeddedKernel embedded(kernel, length, box);
  const double coarsest = embedded.length() / (embedded.is_smooth() ? 3 : 2);
  // A rough field has detail at every scale, so the box too must span many nodes.
  const double rough_spacing = box.size() == 2 ? std::min(embedded.length() / 16, diagonal_of(box) / 64)
                                               : std::min(embedded.length() / 8, diagonal_of(box) / 16);
  FieldGrid grid{.spacing = embedded.is_smooth() ? embedded.length() / 6 : rough_spacing};
  if (!(nodes_needed(box, embedded.reach(), coarsest) <= most_field_nodes)) {
    return std::nullopt;
  }
  while (grid.spacing < coarsest && nodes_needed(box, embedded.reach(), grid.spacing) > comfortable_nodes) {
    grid.spacing = std::min(1.1 * grid.spacing, coarsest);
  }
  for (const double side : box) {
    grid.shape.push_back(fast_fft_size(static_cast<int>(std::ceil((side + embedded.reach()) / grid.spacing))));
  }
  return grid;
}

}  // namespace mesofit::stochastic
