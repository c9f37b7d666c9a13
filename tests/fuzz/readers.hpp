#pragma once

#include <filesystem>
#include <string_view>

#include "core/error.hpp"

/// Each reader takes any bytes. It may return, or throw the error that `unless_refused` names; all else is a fault.
namespace mesofit::fuzz {

void try_checkpoint(std::string_view bytes);
void try_field_table(std::string_view bytes);
void try_image(std::string_view bytes);
void try_inp(std::string_view bytes);
void try_journal(std::string_view bytes);
void try_lab_text(std::string_view bytes);
void try_learned_material(std::string_view bytes);
void try_msh(std::string_view bytes);
void try_ods(std::string_view bytes);
void try_study(std::string_view bytes);
void try_workbook(std::string_view bytes);

/// Writes into a folder that lasts as long as the process.
std::filesystem::path scratch_file(std::string_view name, std::string_view content);

template <class Refusal = InputError>
void unless_refused(const auto& read) {
  try {
    static_cast<void>(read());
  } catch (const Refusal&) {
    return;
  }
}

}  // namespace mesofit::fuzz
