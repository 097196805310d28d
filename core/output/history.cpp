#include "output/history.hpp"

#include <fmt/format.h>

#include <system_error>

#include "input/csv.hpp"

namespace amrc {

History::History(std::filesystem::path path, const std::vector<std::string>& measure_names, std::uintmax_t kept_bytes)
    : path_(std::move(path)), file_(path_, std::ios::app) {
  std::filesystem::resize_file(path_, kept_bytes);
  if (kept_bytes > 0) return;
  std::string header =
      "step,time,cells,iterations,converged,remeshes,elastic_energy,fracture_energy,external_work,v_min,wall_seconds";
  for (const std::string& name : measure_names) header += ',' + csv_field(name);
  write_line(header);
}

void History::add(const StepRecord& record) {
  std::string row =
      fmt::format("{},{:.12g},{},{},{},{},{:.12g},{:.12g},{:.12g},{:.12g},{:.4f}", record.step, record.time,
                  record.cells, record.iterations, record.converged, record.remeshes.size(), record.elastic_energy,
                  record.fracture_energy, record.external_work, record.v_min, record.wall_seconds);
  for (const auto& [name, value] : record.measures) row += fmt::format(",{:.12g}", value);
  write_line(row);
}

void History::write_line(const std::string& line) {
  if (!(file_ << line + '\n' << std::flush))
    throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

}  // namespace amrc
