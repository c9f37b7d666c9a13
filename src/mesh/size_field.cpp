#include "mesh/size_field.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/plane.hpp"

namespace mesofit::mesh {
namespace {

/// Millimetres of element size gained in a millimetre of distance.
constexpr double size_growth = 0.7;

/// Where `size` resolves a nonlocal length, elements that grow so slowly resolve all of the band that it damages.
constexpr double elements_across_smooth_crack = 6;
constexpr double growth_beside_smooth_crack = 0.25;

/// Quadratic triangles of a third of the depth still bend as a beam does.
constexpr double fewest_across_depth = 3;

}  // namespace

SizeField::SizeField(const Specimen& specimen, bool has_aggregates, const MeshOptions& options)
    : fine_strip_(aggregate_zone(specimen).mould),
      size_(options.size),
      largest_(options.size),
      growth_(size_growth),
      size_at_half_height_(options.size_at_half_height) {
  const double size = options.size;
  if (const auto* cylinder = std::get_if<Cylinder>(&specimen); cylinder != nullptr && cylinder->notch > 0) {
    spots_.push_back(
        {{cylinder->diameter / 2 - cylinder->notch, cylinder->height / 2}, std::max(cylinder->notch_width, size / 4)});
  }
  const auto* beam = std::get_if<Beam>(&specimen);
  if (beam == nullptr) {
    return;
  }
  const double midspan = beam->length / 2;
  double width = process_zone_width(*beam);
  if (options.crack_is_smooth && beam->notch > 0 && !beam->window && !has_aggregates) {
    width = std::min(width, beam->notch_width + elements_across_smooth_crack * size);
    growth_ = growth_beside_smooth_crack;
  }
  if (beam->window || !has_aggregates) {
    fine_strip_.left = midspan - width / 2;
    fine_strip_.right = midspan + width / 2;
  }
  largest_ = std::max(size, beam->depth / fewest_across_depth);

  const double pad_size = std::max(size, beam->support_width / 2);
  spots_.push_back({{midspan - beam->span / 2, 0}, pad_size});
  spots_.push_back({{midspan + beam->span / 2, 0}, pad_size});
  if (beam->notch > 0 && beam->notch_width < size) {
    spots_.push_back({{midspan, beam->notch}, std::max(beam->notch_width, size / 4)});
  }
}

double SizeField::at(const Point& point) const {
  const double beyond = std::max({fine_strip_.left - point[0], point[0] - fine_strip_.right, 0.0});
  double size = std::min(size_ + growth_ * beyond, largest_);
  for (const Spot& spot : spots_) {
    size = std::min(size, spot.size + size_growth * distance(point, spot.centre));
  }
  if (size_at_half_height_) {
    const double beside_layer = std::abs(point[1] - fine_strip_.height() / 2) - 2 * *size_at_half_height_;
    size = std::min(size, *size_at_half_height_ + size_growth * std::max(beside_layer, 0.0));
  }
  return size;
}

}  // namespace mesofit::mesh
