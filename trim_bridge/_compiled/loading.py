"""From the stored machine code to the addresses of its loops.

On x86-64 the code runs wherever it lies, so it is only copied into executable memory. That spares each run the import
of llvmlite, which takes a sixth of the start and 50 MB. On ARM it is an object file, which llvmlite must link.
"""

import ctypes
import mmap
import os

from .storage import C_FUNCTIONS, SYMBOL_PREFIX, MachineCode

Loaded = tuple[object, dict[str, int]]  # what holds the code in memory, and the addresses


def _copied(stored: MachineCode) -> Loaded:
    memory, library = mmap.mmap(-1, len(stored.code), mmap.MAP_PRIVATE), ctypes.CDLL(None, use_errno=True)
    memory.write(stored.code)
    functions = (ctypes.c_void_p * len(C_FUNCTIONS)).from_buffer(memory)
    functions[:] = [ctypes.cast(library[name], ctypes.c_void_p) for name in C_FUNCTIONS]
    address = ctypes.addressof(functions)
    if library.mprotect(ctypes.c_void_p(address), ctypes.c_size_t(len(memory)), mmap.PROT_READ | mmap.PROT_EXEC):
        raise OSError(f"executable memory is denied: {os.strerror(ctypes.get_errno())}")
    return memory, {name: address + start for name, start in stored.starts.items()}


def _linked(stored: MachineCode) -> Loaded:
    import llvmlite.binding as llvm

    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_default_triple().create_target_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(stored.code))
    engine.finalize_object()
    return engine, {name: engine.get_function_address(SYMBOL_PREFIX + name) for name in stored.signatures}


def loaded(stored: MachineCode) -> Loaded:
    """Raises OSError where executable memory is denied."""
    return _copied(stored) if stored.starts else _linked(stored)
