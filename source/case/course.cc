#include "case/course.h"

#include "base/text.h"
#include "case/case.h"

#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  void Case::read_course()
  {
    if (file.text("End time").empty())
      file.refuse("End time", "is missing. Add a line such as 'set End time = 1'.");
    method.end_time = end_time = file.real("End time", 0);
  }

  void Case::read_start()
  {
    initial = read_state("Initial condition", true);
    if (!initial.evaluate)
      file.refuse("Initial condition/Expression",
                  concat("is missing. Set it to ", join(problem.equation->primitive_names, "; "), "."));
  }
} // namespace fvsdg::internal
