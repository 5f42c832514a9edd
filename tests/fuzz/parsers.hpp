// Each function feeds any bytes to one parser. The only good outcomes are an InputError and a result that keeps the
// promises of the parser's header.
#pragma once

#include <string_view>

namespace slotsim::fuzz {

void text(std::string_view input);
void quantities(std::string_view input);
void csv(std::string_view input);
void swf(std::string_view input);
void sacct(std::string_view input);
void batsim(std::string_view input);
void pbs(std::string_view input);
void lsf(std::string_view input);
void grid_engine(std::string_view input);
void hosts(std::string_view input);
void slurm_conf(std::string_view input);
void sshare(std::string_view input);
void site_file(std::string_view input);
void graph(std::string_view input);
void platform(std::string_view input);
void profile(std::string_view input);
void scenario_file(std::string_view input);

}  // namespace slotsim::fuzz
