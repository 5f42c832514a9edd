include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
find_file(SLOTSIM_CHART_JS chart.min.js PATH_SUFFIXES share/javascript/chart.js REQUIRED
  DOC "Chart.js 3, as in Debian's libjs-chart.js")

slotsim_library(html PUBLIC slotsim_support
  PRIVATE slotsim_report fmt::fmt nlohmann_json::nlohmann_json)

# The scripts share one scope; main.js starts them and comes last.
set(scripts words dom policies saving axes charts figure table frame heat_map run_answer run_charts
  run_resources run_queue run_waiting run measures sweep_answer sweep_charts sweep plan_answer plan main)
list(TRANSFORM scripts REPLACE ".+" "page/\\0.js")
slotsim_embed(slotsim_html page_frame page/page.html)
slotsim_embed(slotsim_html page_style page/page.css)
slotsim_embed(slotsim_html page_script ${scripts})
slotsim_embed(slotsim_html chart_library ${SLOTSIM_CHART_JS})
