#include "plugin.hpp"

int main() {
  check_plugin();
}
