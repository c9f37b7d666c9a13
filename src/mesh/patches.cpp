#include "mesh/patches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "mesh/plane.hpp"

namespace mesofit::mesh {
namespace {

using Loop = std::vector<Step>;

int start_of(const Outline& outline, const Step& step) {
  const Segment& segment = outline.segments[step.segment];
  return step.reversed ? segment.to : segment.from;
}

int end_of(const Outline& outline, const Step& step) {
  return start_of(outline, {step.segment, !step.reversed});
}

/// The closed walks that have `phase` on their left. No phase meets itself in a point, so a walk never has a choice.
std::vector<Loop> loops_around(const Outline& outline, Phase phase) {
  std::vector<std::optional<Step>> leaving(outline.points.size());
  for (int index = 0; index < outline.segments.size(); ++index) {
    const Segment& segment = outline.segments[index];
    if (segment.left == phase || segment.right == phase) {
      const Step step{index, segment.right == phase};
      leaving[start_of(outline, step)] = step;
    }
  }

  std::vector<Loop> loops;
  for (int start = 0; start < leaving.size(); ++start) {
    Loop loop;
    for (int point = start; leaving[point]; point = end_of(outline, loop.back())) {
      loop.push_back(*std::exchange(leaving[point], std::nullopt));
    }
    if (!loop.empty()) {
      loops.push_back(std::move(loop));
    }
  }
  return loops;
}

double enclosed_area(const Outline& outline, const Loop& loop) {
  const Point& origin = outline.points[start_of(outline, loop[0])];
  double area = 0;
  for (const Step& step : loop) {
    area += signed_area(origin, outline.points[start_of(outline, step)], outline.points[end_of(outline, step)]);
  }
  return area;
}

/// Counts how often the loop crosses the ray from `point` to the right.
bool encloses(const Outline& outline, const Loop& loop, const Point& point) {
  bool inside = false;
  for (const Step& step : loop) {
    const Point& a = outline.points[start_of(outline, step)];
    const Point& b = outline.points[end_of(outline, step)];
    if ((a[1] > point[1]) != (b[1] > point[1]) && (signed_area(a, b, point) > 0) == (b[1] > a[1])) {
      inside = !inside;
    }
  }
  return inside;
}

}  // namespace

std::vector<Patch> patches_of(const Outline& outline) {
  std::vector<Patch> patches;
  for (const Phase phase : {Phase::matrix, Phase::aggregate, Phase::outside}) {
    std::vector<Loop> holes;
    for (Loop& loop : loops_around(outline, phase)) {
      const double area = enclosed_area(outline, loop);
      if (area > 0) {
        patches.push_back({phase, {std::move(loop)}, area});
      } else {
        holes.push_back(std::move(loop));
      }
    }

    for (Loop& hole : holes) {
      const Point& point = outline.points[start_of(outline, hole[0])];
      const auto owner = std::ranges::find_if(patches, [&](const Patch& patch) {
        return patch.phase == phase && encloses(outline, patch.loops[0], point);
      });
      if (owner == patches.end()) {
        throw SimulationFailure(
            fmt::format("the aggregate near ({:.4g}, {:.4g}) is not in the specimen", point[0], point[1]));
      }
      owner->area += enclosed_area(outline, hole);
      owner->loops.push_back(std::move(hole));
    }
  }
  return patches;
}

}  // namespace mesofit::mesh
