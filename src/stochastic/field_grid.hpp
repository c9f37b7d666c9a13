#pragma once

#include <optional>
#include <span>
#include <vector>

namespace mesofit::stochastic {

/// How correlation falls with the distance r: exp(-r^2 / length^2), or exp(-r / length).
enum class Kernel { gaussian, exponential };

/// A kernel that is exact at all distances within a box, and constant beyond a finite reach. On a periodic grid that
/// is larger than the box by this reach, opposite edges of the box do not feel each other.
///
/// The exponential kernel is continued beyond the box's diagonal by a parabola (cut-off embedding: Gneiting et al.
/// 2006). If the length exceeds the diagonal, the parabola levels off above zero, so the reach never exceeds three
/// diagonals. That constant is the variance that the whole box shares.
class EmbeddedKernel {
 public:
  /// `box` is the size along each axis.
  EmbeddedKernel(Kernel kernel, double length, std::span<const double> box);

  [[nodiscard]] double operator()(double distance) const;
  [[nodiscard]] double reach() const { return reach_; }
  [[nodiscard]] double length() const { return length_; }
  /// Whether a field with it has a slope at each point.
  [[nodiscard]] bool is_smooth() const { return kernel_ == Kernel::gaussian; }

 private:
  Kernel kernel_;
  double length_;
  double exact_up_to_;
  double reach_;
  double level_ = 0;
  double curvature_ = 0;
};

/// The periodic grid on which a field is drawn. Its first node is the origin, a corner of the box.
struct FieldGrid {
  double spacing = 0;
  std::vector<int> shape;
};

inline constexpr int most_field_nodes = 1 << 24;

/// For a box of two or three dimensions. There is none if the length is so short that it would need more than
/// `most_field_nodes`.
[[nodiscard]] std::optional<FieldGrid> field_grid(Kernel kernel, double length, std::span<const double> box);

}  // namespace mesofit::stochastic
