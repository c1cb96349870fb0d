"""Every kernel, as one WebAssembly module. It is made from Numba's own LLVM code.

Each signature gets an entry that takes one pointer, to slots of 8 bytes: the arguments going in,
and the results coming out. stand_ins/compiling.py is the other side. Run as a program, this
compiles one part of the module.
"""

import gc
import importlib
import json
import pickle
import re
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core import codegen, types
from numba.core.dispatcher import Dispatcher

from coexist_core import InputError
from coexist_core.warm import warm_up
from coexist_site.toolchain import HERE, made_once, run

Wanted = list[tuple[str, str, Any]]
"""A kernel's module, its name, and the types of its arguments."""

_TRIPLE = "wasm32-unknown-emscripten"
_FEATURES = "+simd128,+bulk-memory,+nontrapping-fptoint,+sign-ext,+mutable-globals"
_IN_PYODIDE = re.compile(
    r"llvm\..*|malloc|free|mem(cpy|set|move)|(a?(sin|cos|tan)h?|atan2|exp|exp2|expm1|log|log2|log10"
    r"|log1p|pow|sqrt|cbrt|hypot|fmod|erfc?|lgamma|tgamma|ldexp|copysign|nextafter)f?"
)
"""The functions that a kernel may call without defining them."""
_SLOT = ir.IntType(64)


def _describe(kind: Any) -> list[Any]:
    """A type of Numba's, as plain lists."""
    kind = getattr(kind, "literal_type", kind)
    if isinstance(kind, types.Array):
        return ["array", str(kind.dtype), kind.ndim, kind.layout]
    if hasattr(kind, "types"):
        named = getattr(kind, "instance_class", None)
        return [
            "tuple",
            list(map(_describe, kind.types)),
            named and [named.__module__, named.__name__],
        ]
    if isinstance(kind, types.NumPyRandomGeneratorType):
        return ["generator"]
    if isinstance(kind, types.Integer | types.Float | types.Boolean | types.NoneType):
        return [str(kind)]
    raise TypeError(f"a {kind} cannot be passed to or from WebAssembly")


def _leaves(builder: Any, value: Any) -> Iterator[Any]:
    if isinstance(value.type, ir.Aggregate):
        for index in range(len(value.type.elements)):
            yield from _leaves(builder, builder.extract_value(value, index))
    else:
        yield value


def _add_entry(module: Any, name: str, compiled: Any) -> None:
    kernel = compiled.target_context.declare_function(module, compiled.fndesc)
    entry = ir.Function(module, ir.FunctionType(ir.IntType(32), [_SLOT.as_pointer()]), name)
    builder = ir.IRBuilder(entry.append_basic_block())

    def slot(index: int, kind: Any) -> Any:
        return builder.bitcast(builder.gep(entry.args[0], [_SLOT(index)]), kind.as_pointer())

    result, error = (builder.alloca(each.type.pointee) for each in kernel.args[:2])
    builder.store(result.type.pointee(None), result)
    given = [builder.load(slot(index, each.type)) for index, each in enumerate(kernel.args[2:])]
    status = builder.call(kernel, [result, error, *given])
    for index, leaf in enumerate(_leaves(builder, builder.load(result))):
        builder.store(leaf, slot(index, leaf.type))
    builder.ret(status)


def _capture(wanted: Wanted, prefix: str) -> tuple[list[str], list[list[Any]]]:
    """The modules that Numba writes, before it optimises them; and a row for each entry."""
    library: Any = codegen.CPUCodeLibrary
    modules, add = [], library.add_ir_module

    def add_and_keep(self: Any, module: Any) -> None:
        if self.name != "nrt" and "wrapper" not in module.name:
            modules.append(str(module))
        add(self, module)

    library.add_ir_module = add_and_keep
    entries, table = ir.Module("entries"), list[list[Any]]()
    for home, name, arguments in wanted:
        kernel = getattr(importlib.import_module(home), name)
        kernel.compile(arguments)
        compiled, entry = kernel.overloads[arguments], f"{prefix}{len(table)}"
        try:
            about = list(map(_describe, arguments)), _describe(compiled.signature.return_type)
        except TypeError as problem:
            sys.exit(f"The kernel {home}.{name} cannot be carried: {problem}.")
        _add_entry(entries, entry, compiled)
        table.append([f"{home}.{name}", entry, *about])
    return [str(entries), *modules], table


def _for_32_bits(text: str) -> str:
    text = re.sub(r"^target (triple|datalayout).*$", "", text, flags=re.M)
    text = re.sub(r'^(@"_ZN08NumbaEnv.*?) = common', r"\1 = linkonce_odr", text, flags=re.M)
    # A random generator's state is a pointer, which Numba passes as an integer of 64 bits.
    call = r'%"([^"]+)" = call double (%"[^"]+")\(i64 (%"[^"]+")\)'
    narrowed = r'%"\1.p" = trunc i64 \3 to i32\n  %"\1" = call double \2(i32 %"\1.p")'
    return re.sub(call, narrowed, text)


def _unmangled(symbol: str) -> str:
    return ".".join(re.findall(r"\d+([a-z_]+)", symbol.partition("B")[0]))


def _lacking(module: Any, names: dict[str, str]) -> Iterator[str]:
    bodies = {each.name: str(each) for each in module.functions if not each.is_declaration}
    for name in (each.name for each in module.functions if each.is_declaration):
        if not _IN_PYODIDE.fullmatch(name):
            callers = [
                names.get(c) or _unmangled(c) for c, body in bodies.items() if f"@{name}(" in body
            ]
            yield f"WebAssembly has no {name}, which is called in {', '.join(callers)}."


def _object_code(modules: list[str], names: dict[str, str]) -> bytes:
    """`names` has what is to be exported, each with its name for a message."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(_TRIPLE).create_target_machine(
        features=_FEATURES, opt=3, reloc="pic", codemodel="default"
    )
    target = f'target datalayout = "{machine.target_data}"\ntarget triple = "{_TRIPLE}"\n'
    whole = llvm.parse_assembly(target + (HERE / "runtime.ll").read_text(encoding="utf-8"))
    for text in modules:
        whole.link_in(llvm.parse_assembly(target + _for_32_bits(text)))
    for value in (*whole.functions, *whole.global_variables):
        if not value.is_declaration and value.name not in names:
            value.linkage = "internal"
    # Counts of references must be pruned before loops can be vectorised.
    for level in (1, 3):
        tuning = llvm.create_pipeline_tuning_options(speed_level=level)
        tuning.loop_vectorization = level == 3
        builder = llvm.create_pass_builder(machine, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(whole, builder)
    if faults := list(_lacking(whole, names)):
        sys.exit("\n".join(faults))
    return bytes(machine.emit_object(whole))


def _compile_part(request: Path) -> None:
    """Writes the object code and the table of entries beside the request."""
    modules, table = _capture(pickle.loads(request.read_bytes()), f"{request.stem}_")
    exported = {entry: name for name, entry, *_ in table}
    if request.stem == "k0":
        exported["NRT_decref"] = "the runtime"
    request.with_suffix(".o").write_bytes(_object_code(modules, exported))
    request.with_suffix(".json").write_text(json.dumps(table), encoding="utf-8")


def _in_use() -> list[Any]:
    """The kernels that Python calls. Each has the signatures that a server would need."""
    warm_up()
    kernels = (each for each in gc.get_objects() if isinstance(each, Dispatcher))
    ours = (each for each in kernels if each.__module__.startswith("coexist") and each.signatures)
    return sorted(ours, key=lambda each: (each.__module__, each.__name__))


def compiled_kernels() -> Path:
    """A folder with kernels.so, and kernels.json, which lists its entries."""
    print("Finding the kernels", flush=True)
    kernels = _in_use()
    wanted: Wanted = [
        (kernel.__module__, kernel.__name__, arguments)
        for kernel in kernels
        for arguments in sorted(kernel.signatures, key=str)
        if not any(isinstance(each, types.Literal) for each in arguments)
    ]

    def compile_and_link(folder: Path) -> None:
        print(f"Compiling {len(wanted)} kernels. This takes a minute or two.", flush=True)
        # Two parts that share few kernels, and take about as long.
        typed = [each for each in wanted if re.search("custom|field_data|fitting", each[0])]
        parts = {folder / "k0": typed, folder / "k1": [w for w in wanted if w not in typed]}

        def compile_part(request: Path) -> None:
            request.write_bytes(pickle.dumps(parts[request]))
            # Nothing may come from a cache, and what is compiled for this machine is never run.
            afresh = {"NUMBA_CACHE_DIR": f"{request}-cache", "NUMBA_OPT": "0"}
            run(
                "compile the kernels",
                ["-W", "ignore", "-m", __name__, request],
                HERE.parent,
                **afresh,
            )
            shutil.rmtree(afresh["NUMBA_CACHE_DIR"])

        with ThreadPoolExecutor() as pool:
            list(pool.map(compile_part, parts))
        table = [
            row for part in parts for row in json.loads(part.with_suffix(".json").read_bytes())
        ]
        (folder / "kernels.json").write_text(json.dumps(table), encoding="utf-8")
        exports = [f"--export={name}" for name in ("NRT_decref", *(row[1] for row in table))]
        linker = ["-m", "ziglang", "wasm-ld", "-shared", "--experimental-pic", "--strip-debug"]
        linker += ["--unresolved-symbols=import-dynamic", *exports, "-o", "kernels.so"]
        run("link the kernels", [*linker, *(f"{part.name}.o" for part in parts)], folder)

    if not wanted:
        raise InputError("No kernel is compiled. Unset NUMBA_DISABLE_JIT.")
    stamps = [kernel._cache.stamp for kernel in kernels]
    inputs = [numba.__version__, str(wanted), stamps, Path(__file__), HERE / "runtime.ll"]
    return made_once("kernels", inputs, compile_and_link)


if __name__ == "__main__":
    _compile_part(Path(sys.argv[1]))
