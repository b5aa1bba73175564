#include <fvsdg/base/exceptions.h>

namespace fvsdg::internal
{
  std::string message_of(const std::exception &exception)
  {
    const auto *const known = dynamic_cast<const dealii::ExceptionBase *>(&exception);
    if (known == nullptr)
      return exception.what();

    std::ostringstream stream;
    known->print_info(stream);
    const std::string text = stream.str();
    const auto first = text.find_first_not_of(" \n");
    if (first == std::string::npos)
      return known->get_exc_name();
    return text.substr(first, text.find_last_not_of(" \n") + 1 - first);
  }
} // namespace fvsdg::internal
