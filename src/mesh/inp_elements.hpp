#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "mesh/inp_cards.hpp"
#include "mesh/mesh.hpp"

/// Abaqus's conventions for elements, which CalculiX shares.
namespace mesofit::mesh {

/// The shape of the elements of a card `*Element`. Nothing for those that take up no space, such as springs and masses.
/// Throws InputError for any other that mesofit does not have.
[[nodiscard]] std::optional<CellType> shape_of_elements(const InpCard& card);

/// From the order of Abaqus to that of CellType.
[[nodiscard]] std::vector<int> in_own_order(CellType type, const std::vector<int>& nodes);

/// The facet, as in facets.hpp, that a face such as `s3` names. Nothing if the cell has no such face.
[[nodiscard]] std::optional<int> facet_of_face(CellType type, std::string_view face);

}  // namespace mesofit::mesh
