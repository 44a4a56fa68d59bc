#include "calls.h"

#include <R_ext/Rdynload.h>

#include <cpp11/declarations.hpp>
#include <future>
#include <mutex>

namespace epitie::r {
namespace {

cpp11::sexp dispatch(SEXP name, SEXP objects, SEXP arguments) {
  Calls calls = scenario_calls();
  calls.merge(data_calls());
  const char* kind = nullptr;
  std::string message;
  try {
    const Value plain = value_from(arguments, "argument");
    return calls.at(text_from(name))({objects, ParameterReader(plain)});
  } catch (const cpp11::unwind_exception&) {
    throw;
  } catch (const InputError& error) {
    kind = "input";
    message = error.what();
  } catch (const std::bad_alloc&) {
    kind = "run";
    message = "out of memory";
  } catch (const std::exception& error) {
    kind = "run";
    message = error.what();
  }
  return cpp11::package("epitie")["fail"](message, kind);
}

SEXP call_engine(SEXP name, SEXP objects, SEXP arguments) {
  BEGIN_CPP11
  return dispatch(name, objects, arguments);
  END_CPP11
}

}  // namespace

Results in_background(const Call& call, const std::function<Results(const study::Options&)>& work) {
  static Cache fits;  // so that a session fits each network once
  std::atomic<bool> stop = false;
  std::mutex mutex;
  study::Progress latest;
  const study::Options options{.threads = call.threads(),
                               .cache = &fits,
                               .stop = &stop,
                               .on_progress = [&](const study::Progress& progress) {
                                 const std::lock_guard lock(mutex);
                                 latest = progress;
                               }};
  const cpp11::function report(call.objects["progress"]);
  // However this function ends, the future's destructor waits for the work.
  std::future<Results> result = std::async(std::launch::async, work, std::cref(options));
  try {
    for (bool ready = false; !ready;) {
      ready = result.wait_for(std::chrono::milliseconds(100)) == std::future_status::ready;
      cpp11::check_user_interrupt();
      std::unique_lock lock(mutex);
      const study::Progress now = latest;
      lock.unlock();
      report(static_cast<double>(now.done), static_cast<double>(now.total), now.activity);
    }
  } catch (...) {
    stop = true;
    throw;
  }
  return result.get();
}

}  // namespace epitie::r

extern "C" void R_init_epitie(DllInfo* library) {
  static const R_CallMethodDef routines[] = {
      {"call_engine", reinterpret_cast<DL_FUNC>(&epitie::r::call_engine), 3}, {}};
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
