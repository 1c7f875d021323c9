#pragma once

/// Throws if featinp or the host's Eigen gives a wrong result.
void check_plugin();
