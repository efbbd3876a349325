// While Python exits, it ends any other thread that asks for the GIL by unwinding its stack. Any
// call into Python or NumPy can ask for it, and our destructors would then free objects without
// the GIL. The linker sends each of our frames' unwinding here first, so such a thread waits for
// the process to end, as it does by itself from Python 3.14.
#include <cstdint>
#include <unistd.h>
#include <unwind.h>

extern "C" {
_Unwind_Reason_Code __real___gxx_personality_v0(int, _Unwind_Action, uint64_t, _Unwind_Exception *,
                                                _Unwind_Context *);

_Unwind_Reason_Code __wrap___gxx_personality_v0(int version, _Unwind_Action actions, uint64_t kind,
                                                _Unwind_Exception *exception,
                                                _Unwind_Context *context)
{
    if (actions & _UA_FORCE_UNWIND) {
        for (;;) {
            pause();
        }
    }
    return __real___gxx_personality_v0(version, actions, kind, exception, context);
}
}
