#include "service/cli/commands.hpp"

int main(int argc, char** argv) { return idngate::cli::run(argc, argv); }
