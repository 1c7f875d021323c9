// Leaving and entering the interpreter, also while that shuts down.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>
#include <utility>

namespace featinp::bindings {

/// Runs a function of Python's C interface that may wait for the GIL.
///
/// Up to version 3.13, an interpreter that is shutting down ends a daemon thread at that point, by
/// unwinding its stack. That aborts the process at the first destructor or `catch (...)` of ours.
/// So the thread stops here until the process ends, as it does by itself in later versions.
template <class Call>
void unless_python_ends(const Call& call) {
  struct Trap {
    bool armed = true;
    ~Trap() {
      while (armed) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } trap;
  call();
  trap.armed = false;
}

/// What this thread has put aside in order to run without the GIL, or null if it holds that.
inline thread_local PyThreadState* suspended_state = nullptr;

inline void leave_python() {
  suspended_state = PyEval_SaveThread();
}

inline void enter_python() {
  unless_python_ends([] { PyEval_RestoreThread(std::exchange(suspended_state, nullptr)); });
}

class WithoutGil {
 public:
  WithoutGil() { leave_python(); }
  ~WithoutGil() { enter_python(); }
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
};

/// For the thread that has called the core, whether it holds the GIL already or not.
class WithGil {
 public:
  WithGil() {
    if (entered_) enter_python();
  }
  ~WithGil() {
    if (entered_) leave_python();
  }
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;

 private:
  bool entered_ = suspended_state != nullptr;
};

/// Needs the GIL, which Python code gives up and takes back whenever it likes.
template <class... Arguments>
pybind11::object call_python(pybind11::handle callable, const Arguments&... arguments) {
  const pybind11::tuple packed = pybind11::make_tuple(arguments...);
  PyObject* result = nullptr;
  unless_python_ends([&] { result = PyObject_CallObject(callable.ptr(), packed.ptr()); });
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

}  // namespace featinp::bindings
