#include "fem/compact_factor.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/lanes.hpp"

namespace mesofit::fem {
namespace {

using Panel = CompactFactor::Panel;
using Strip = CompactFactor::Strip;
constexpr int strip_height = CompactFactor::strip_height;
constexpr int widest_panel = 16;

MESOFIT_VECTOR_KERNEL void copy_panels(const double* source, std::span<const Panel> panels, Strip* entries,
                                       double* work) {
  for (const Panel& panel : panels) {
    // Solves X T = (I ; -R), from the last column to the first.
    const int height = panel.strips * strip_height;
    for (int j = panel.columns - 1; j >= 0; --j) {
      const double* original = source + panel.source + static_cast<std::size_t>(j) * panel.source_stride;
      double* column = work + j * height;
      std::fill_n(column, height, 0.0);
      column[j] = 1;
      for (int i = panel.columns; i < panel.rows; ++i) {
        column[i] = -original[i];
      }
      const double inverse = 1 / original[j];
      for (int strip = 0; strip < panel.strips; ++strip) {
        std::array<double, strip_height> sum;
        std::copy_n(column + strip * strip_height, strip_height, sum.begin());
        for (int k = j + 1; k < panel.columns; ++k) {
          const double* later = work + k * height + strip * strip_height;
#pragma omp simd
          for (int i = 0; i < strip_height; ++i) {
            sum[i] -= original[k] * later[i];
          }
        }
#pragma omp simd
        for (int i = 0; i < strip_height; ++i) {
          column[strip * strip_height + i] = inverse * sum[i];
          entries[j * panel.strips + strip].values[i] = static_cast<float>(inverse * sum[i]);
        }
      }
    }
    entries += panel.columns * panel.strips;
  }
}

MESOFIT_VECTOR_KERNEL void run_forward(std::span<const Panel> panels, const Strip* entries, const int* rows, float* x) {
  for (const Panel& panel : panels) {
    std::array<float, widest_panel> own;
    for (int j = 0; j < panel.columns; ++j) {
      own[j] = std::exchange(x[panel.first_column + j], 0.0F);
    }
    for (int strip = 0; strip < panel.strips; ++strip, rows += strip_height) {
      Strip::Vector sum{};
      for (int j = 0; j < panel.columns; ++j) {
        sum += own[j] * entries[j * panel.strips + strip].values;
      }
      for (int i = 0; i < strip_height; ++i) {
        x[rows[i]] += sum[i];
      }
    }
    entries += panel.columns * panel.strips;
  }
}

/// From the ends of the entries and the rows.
MESOFIT_VECTOR_KERNEL void run_backward(std::span<const Panel> panels, const Strip* entries, const int* rows, float* x,
                                        Strip* known) {
  for (const Panel* panel = panels.data() + panels.size(); panel != panels.data();) {
    --panel;
    entries -= panel->columns * panel->strips;
    rows -= panel->strips * strip_height;
    for (int strip = 0; strip < panel->strips; ++strip) {
      const int* r = rows + strip * strip_height;
      known[strip].values = Strip::Vector{x[r[0]], x[r[1]], x[r[2]], x[r[3]], x[r[4]], x[r[5]], x[r[6]], x[r[7]]};
    }
    for (int j = panel->columns - 1; j >= 0; --j) {
      Strip::Vector sum{};
      for (int strip = panel->strips - 1; strip >= 0; --strip) {
        sum += known[strip].values * entries[j * panel->strips + strip].values;
      }
      x[panel->first_column + j] = ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
    }
  }
}

}  // namespace

void CompactFactor::add_columns(int columns, std::span<const int> rows, std::size_t source) {
  const auto height = static_cast<int>(rows.size());
  for (int skipped = 0; skipped < columns; skipped += widest_panel) {
    const Panel panel{.first_column = rows[skipped],
                      .columns = std::min(widest_panel, columns - skipped),
                      .rows = height - skipped,
                      .strips = (height - skipped + strip_height - 1) / strip_height,
                      .source = source + static_cast<std::size_t>(skipped) * (height + 1),
                      .source_stride = height};
    for (int i = 0; i < panel.strips * strip_height; ++i) {
      rows_.push_back(i < panel.rows ? rows[skipped + i] : size_ + i % strip_height);
    }
    panels_.push_back(panel);
    strips_in_all_ += panel.columns * panel.strips;
    known_.resize(std::max<std::size_t>(known_.size(), panel.strips));
  }
}

void CompactFactor::copy_values(const double* values) {
  entries_.resize(strips_in_all_);
  std::vector<double> work(known_.size() * strip_height * widest_panel);
  copy_panels(values, panels_, entries_.data(), work.data());
}

void CompactFactor::substitute_forward(float* x) const {
  run_forward(panels_, entries_.data(), rows_.data(), x);
}

void CompactFactor::substitute_backward(float* x) {
  run_backward(panels_, entries_.data() + entries_.size(), rows_.data() + rows_.size(), x, known_.data());
}

}  // namespace mesofit::fem
