// report.html: one file that opens offline.
//
// It is drawn from a folder's result files alone, so drawing it again gives the same bytes. This side checks the
// results, thins them to fit and puts them in the page; the scripts in page/ do the rest in the reader's browser.
#pragma once

#include <filesystem>
#include <string>

#include "support/result_folder.hpp"

namespace slotsim::report::html {

inline constexpr const char* page_name = "report.html";

// For a run, a sweep or a plan. Throws InputError if a result file is missing, broken or of a newer format.
[[nodiscard]] std::string page_of(const std::filesystem::path& results);

// To be called once the other files are written, before `commit`.
void add_page(support::ResultFolder& folder);

}  // namespace slotsim::report::html
