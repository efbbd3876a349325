# Defines the target qnoise::qnoise.
include("${CMAKE_CURRENT_LIST_DIR}/qnoiseTargets.cmake")
