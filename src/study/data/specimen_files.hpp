#pragma once

#include <vector>

#include "study/models/model_reader.hpp"

namespace mesofit::study {

/// Reads each of the specimens' files as this curve's own is read, and adds it at the curve's comparison points. A file
/// that cannot be used gets its error, and is not read again.
void read_specimen_files(const Entry& curve, const ModelReading& model, const Comparison& comparison,
                         std::vector<SpecimenFile>& specimens);

/// Throws InputError unless a single file can stand for the data of the study, and one of them can be used.
void check_specimen_files(const Study& study);

}  // namespace mesofit::study
