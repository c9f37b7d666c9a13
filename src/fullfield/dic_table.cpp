#include "fullfield/dic_table.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <vector>

#include "fullfield/parallel.hpp"

namespace mesofit::fullfield {

std::string dic_table_of(const Grid& grid, const GridField& field, const GridStrains& strains,
                         const DicSettings& settings) {
  std::vector<std::string> rows(grid.rows);
  for_each_index(grid.rows, settings.correlator.threads, [&](int row) {
    const auto out = std::back_inserter(rows[row]);
    for (int i = row * grid.columns; i < (row + 1) * grid.columns; ++i) {
      // The shortest form of a rounded number is much quicker to write than one of fixed precision.
      const auto rounded = [](double value, double parts) {
        return std::isnan(value) ? NAN : std::rint(value * parts) / parts + 0.0;
      };
      fmt::format_to(out, FMT_COMPILE("\n{},{},{},{},{},{},{},{},{},{}"), grid.x(i), grid.y(i),
                     rounded(field.u[i], 1e5), rounded(field.v[i], 1e5), std::isnan(field.u[i]) ? 0 : 1,
                     rounded(field.correlation[i], 1e5), rounded(field.sigma[i], 1e5), rounded(strains[0][i], 1e8),
                     rounded(strains[1][i], 1e8), rounded(strains[2][i], 1e8));
      for (const double pixels : {1.0 * grid.x(i), 1.0 * grid.y(i), 1.0 * field.u[i], 1.0 * field.v[i]}) {
        if (settings.scale) {
          fmt::format_to(out, FMT_COMPILE(",{}"), static_cast<float>(pixels * *settings.scale));
        }
      }
    }
  });
  return fmt::format("x,y,u,v,valid,zncc,sigma,exx,eyy,exy{}{}\n", settings.scale ? ",x_mm,y_mm,u_mm,v_mm" : "",
                     fmt::join(rows, ""));
}

}  // namespace mesofit::fullfield
