#include "fullfield/smoothing.hpp"

#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <utility>

#include "fullfield/parallel.hpp"

namespace mesofit::fullfield {
namespace {

/// The rows are the value and its slopes along x and y; the columns are u and v.
using Planes = Eigen::Matrix<double, 3, 2>;

/// Fits planes to the points that can be reached from a window's centre along links, without leaving the window.
class PlaneFitter {
 public:
  PlaneFitter(const Grid& grid, const GridField& field, int window)
      : grid_(grid), field_(field), window_(window), seen_(window * window) {}

  std::optional<Planes> at(int point) {
    const int reach = window_ / 2;
    Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
    Planes sums = Planes::Zero();
    std::ranges::fill(seen_, 0);
    seen_[seen_.size() / 2] = 1;
    reached_.assign(1, {0, 0});
    for (std::size_t next = 0; next < reached_.size(); ++next) {
      const auto [column, row] = reached_[next];
      const int other = point + column + row * grid_.columns;
      const Eigen::Vector3d terms(1, column, row);
      normal += terms * terms.transpose();
      sums += terms * Eigen::RowVector2d(field_.u[other], field_.v[other]);
      for (int way = 0; way < std::ssize(grid_ways); ++way) {
        const int x = column + grid_ways[way][0];
        const int y = row + grid_ways[way][1];
        if ((field_.links[other] >> way & 1) != 0 && std::abs(x) <= reach && std::abs(y) <= reach &&
            std::exchange(seen_[(reach + y) * window_ + reach + x], 1) == 0) {
          reached_.push_back({x, y});
        }
      }
    }
    // The determinant is a whole number, and zero for points in one line.
    if (4 * reached_.size() < seen_.size() || normal.determinant() < 0.5) {
      return std::nullopt;
    }
    Planes planes = normal.inverse() * sums;
    planes.bottomRows<2>() /= grid_.step;
    return planes;
  }

 private:
  const Grid& grid_;
  const GridField& field_;
  int window_;
  std::vector<char> seen_;
  std::vector<std::array<int, 2>> reached_;
};

void for_all_planes(const Grid& grid, const GridField& field, int window, int threads,
                    const std::function<void(int, const Planes&)>& use) {
  for_each_index(grid.rows, threads, [&](int row) {
    PlaneFitter fitter(grid, field, window);
    for (int point = row * grid.columns; point < (row + 1) * grid.columns; ++point) {
      if (const std::optional<Planes> planes = fitter.at(point)) {
        use(point, *planes);
      }
    }
  });
}

}  // namespace

GridStrains strains_of(const Grid& grid, const GridField& field, int window, StrainMeasure measure, int threads) {
  GridStrains strains;
  strains.fill(std::vector<float>(grid.size(), NAN));
  for_all_planes(grid, field, window, threads, [&](int point, const Planes& planes) {
    const Eigen::Matrix2f strain = strain_of(planes.bottomRows<2>().transpose(), measure).cast<float>();
    strains[0][point] = strain(0, 0);
    strains[1][point] = strain(1, 1);
    strains[2][point] = strain(0, 1);
  });
  return strains;
}

GridField smoothed_in_space(const Grid& grid, GridField field, int window, int threads) {
  if (window > 1) {
    for_all_planes(grid, GridField(field), window, threads, [&](int point, const Planes& planes) {
      field.u[point] = static_cast<float>(planes(0, 0));
      field.v[point] = static_cast<float>(planes(0, 1));
    });
  }
  return field;
}

double smoothed_at(std::span<const double> values, int place) {
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d sums = Eigen::Vector3d::Zero();
  for (int i = 0; i < std::ssize(values); ++i) {
    if (!std::isnan(values[i])) {
      const Eigen::Vector3d terms(1, i - place, (i - place) * (i - place));
      normal += terms * terms.transpose();
      sums += terms * values[i];
    }
  }
  return std::isnan(values[place]) || normal(0, 0) <= 3 ? values[place] : normal.inverse().row(0).dot(sums);
}

int window_start(int frame, int frames, int window) {
  return std::max(0, std::min(frame - window / 2, frames - window));
}

std::optional<GridField> TimeSmoother::pop() {
  const int first = window_start(next_, frames_, window_);
  const int count = std::min(window_, frames_);
  if (next_ == frames_ || first_kept_ + std::ssize(kept_) < first + count) {
    return std::nullopt;
  }
  for (; first_kept_ < first; ++first_kept_) {
    kept_.pop_front();
  }
  const int place = next_++ - first;
  GridField field = kept_[place];
  std::vector<double> run(count);
  for (const auto component : {&GridField::u, &GridField::v}) {
    for (std::size_t point = 0; count > 1 && point < field.u.size(); ++point) {
      for (int i = 0; i < count; ++i) {
        run[i] = (kept_[i].*component)[point];
      }
      (field.*component)[point] = static_cast<float>(smoothed_at(run, place));
    }
  }
  return field;
}

}  // namespace mesofit::fullfield
