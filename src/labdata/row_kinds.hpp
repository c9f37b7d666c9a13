#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "labdata/sheet.hpp"

/// What a row of a sheet is, by its cells and by its neighbours.
namespace mesofit::labdata {

/// Neither empty, nor a number, nor a word for a missing one.
[[nodiscard]] bool is_text(std::string_view cell);

/// With whichever decimal mark makes it a number, or else NaN.
[[nodiscard]] double rough_value(const Row& row, std::size_t column);

[[nodiscard]] bool has_numbers(const Row& row, int wanted);

/// It has text and no number. A header may leave cells empty, and a line of units may have `-` in it.
[[nodiscard]] bool is_text_row(const Row& row);

/// It has a unit that cannot be mistaken; or most cells are units or in brackets, and the others are short.
[[nodiscard]] bool is_unit_row(const Row& row);

/// Whether the first of a table's rows numbers its channels, and is no measurement. Its numbers are then whole and
/// distinct, at least half of them do not fit the values below, and none begins a column that runs one way.
[[nodiscard]] bool begins_with_serial_numbers(std::span<const Row* const> rows);

/// For each row, whether it is text: a row without numbers, a line of units, or a header that has numbers among its
/// names, as when gauges go by their serial numbers.
[[nodiscard]] std::vector<bool> find_text_rows(std::span<const Row* const> rows);

}  // namespace mesofit::labdata
