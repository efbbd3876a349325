"""Python exits cleanly whatever a daemon thread is doing inside a binding."""
import sys

import pytest
from support import run

# The thread loses the GIL inside a binding and asks for it only once Python is exiting, which is
# when Python ends it. The debug allocator then aborts at any object freed without the GIL.
PROGRAM = """if True:
    import os, threading, time
    import numpy as np
    from gnuradio import qnoise
    inside, (resume, release) = threading.Event(), os.pipe()

    def stall(*_, **__):
        inside.set()
        os.read(resume, 1)

    class Stalls:
        __str__ = __float__ = __array__ = __fspath__ = stall

    class AtTheEnd:
        def __del__(self, write=os.write, sleep=time.sleep, release=release):
            write(release, b"x")
            sleep(0.3)
            write(1, b"%d" % len(self.listdir("/proc/self/task/%d" % self.thread)[:1]))

    thread = threading.Thread(target=lambda: {call}, daemon=True)
    thread.start()
    inside.wait()
    last = qnoise.last = AtTheEnd()
    last.listdir, last.thread = os.listdir, thread.native_id
    del last
"""


@pytest.mark.parametrize("call", [
    "qnoise.Generator().seek(Stalls())",
    "qnoise.Channel().seek(Stalls())",
    "qnoise.ber_sweep(ebn0=0, link=stall)",
    "qnoise.ber_sweep(ebn0=0, link=lambda trial: (Stalls(), 0))",
    "qnoise.noise_source_f(scale=1, seed=Stalls())",
    "qnoise.channel_model().configure(taps=Stalls())",
    "qnoise.channel_model(noise_file=Stalls())",
])
def test_a_thread_that_wakes_in_a_binding_while_python_exits_is_not_unwound(call):
    done = run(sys.executable, "-c", PROGRAM.format(call=call), env={"PYTHONMALLOC": "debug"})
    assert done.stdout == b"1", "the thread was unwound: " + done.stderr
