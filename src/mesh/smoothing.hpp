#pragma once

#include "mesh/triangulation.hpp"

namespace mesofit::mesh {

/// Moves each point from `first_free` on to the mean of its neighbours, where that improves its worst triangle.
void smooth(Triangulation& triangulation, int first_free);

}  // namespace mesofit::mesh
