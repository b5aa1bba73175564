#include <fvsdg/simulation/program.h>

int main(int argc, char **argv)
{
  return fvsdg::run_program(argc, argv);
}
