"""Run a pretrained encoder alone, on one thread, as fast as its library can.

encoder_peer.py export NAME FOLDER     write it to FOLDER for ONNX Runtime, with int8 weights
encoder_peer.py torch NAME FILE        time PyTorch on a file with a sentence on each line
encoder_peer.py onnx NAME FILE FOLDER  time ONNX Runtime

The times leave out loading, cutting into pieces, sorting and padding.
"""

import json
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import onnxruntime
import torch
from onnxruntime.quantization import quantize_dynamic
from onnxruntime.transformers.optimizer import optimize_model
from transformers import AutoModel, AutoTokenizer

# A batch has the input_ids and attention_mask of some sentences.
Batch = dict[str, Any]
Encode = Callable[[Batch], object]

# The batch sizes to try, in pieces with padding. The first gives one sentence at a time.
BATCH_SIZES = [1, 128, 256, 512, 1024, 2048]
# Each size is tried on about this many pieces.
TRIAL_PIECES = 2500


def batches(sentences: Sequence[list[int]], size: int, pad: int) -> list[Batch]:
    """Batches of sentences of similar length."""
    groups: list[list[list[int]]] = []
    for ids in sorted(sentences, key=len):
        if not groups or (len(groups[-1]) + 1) * len(ids) > size:
            groups.append([])
        groups[-1].append(ids)
    padded = (np.array([ids + [pad] * (len(group[-1]) - len(ids)) for ids in group]) for group in groups)
    return [{"input_ids": ids, "attention_mask": (ids != pad).astype(np.int64)} for ids in padded]


def seconds(encode: Encode, work: Sequence[Batch]) -> float:
    start = time.perf_counter()
    for batch in work:
        encode(batch)
    return time.perf_counter() - start


def estimate(encode: Encode, work: Sequence[Batch]) -> float:
    """The seconds that all the work would take, from an even sample of it."""
    pieces = sum(int(batch["input_ids"].size) for batch in work)
    step = min(max(1, pieces // TRIAL_PIECES), len(work))
    sample = work[step // 2 :: step]
    return seconds(encode, sample) * pieces / sum(int(batch["input_ids"].size) for batch in sample)


def print_best_time(name: str, file: Path, variants: dict[str, Encode]) -> None:
    tokenizer = AutoTokenizer.from_pretrained(name)
    sentences = tokenizer(file.read_text().splitlines(), truncation=True)["input_ids"]
    work = {size: batches(sentences, size, tokenizer.pad_token_id) for size in BATCH_SIZES}
    for encode in variants.values():
        encode(work[256][0])  # the first call loads pages and prepares kernels
    trials = {(variant, size): estimate(variants[variant], work[size]) for variant in variants for size in work}
    variant, size = min(trials, key=lambda setting: trials[setting])
    batching = "single sentences" if size == 1 else f"batches of {size} pieces"
    print(json.dumps({"seconds": seconds(variants[variant], work[size]), "setting": f"{variant}, {batching}"}))


def load(name: str, attention: str) -> Any:
    return AutoModel.from_pretrained(name, add_pooling_layer=False, attn_implementation=attention).eval()


def time_torch(name: str, file: Path) -> None:
    torch.set_num_threads(1)
    model = load(name, "sdpa")

    def encode(batch: Batch) -> object:
        return model(**{key: torch.from_numpy(values) for key, values in batch.items()})

    with torch.inference_mode():
        print_best_time(name, file, {"float32": encode})


def export(name: str, folder: Path) -> None:
    """Write two graphs, with and without ONNX Runtime's fused operators for transformers: either may be faster."""
    model = load(name, "eager")  # the form of attention that the optimiser recognises
    example = dict(AutoTokenizer.from_pretrained(name)(["One.", "And two."], padding=True, return_tensors="pt"))
    inputs = ["input_ids", "attention_mask"]
    with tempfile.TemporaryDirectory() as scratch:
        plain, fused = f"{scratch}/plain.onnx", f"{scratch}/fused.onnx"
        torch.onnx.export(
            model,
            tuple(example[key] for key in inputs),
            plain,
            input_names=inputs,
            output_names=["states"],
            dynamic_axes={key: {0: "sentence", 1: "piece"} for key in [*inputs, "states"]},
            opset_version=17,
            dynamo=False,
        )
        optimize_model(plain, "bert", model.config.num_attention_heads, model.config.hidden_size).save_model_to_file(
            fused
        )
        folder.mkdir()
        for source, target in [(plain, "int8.onnx"), (fused, "fused int8.onnx")]:
            quantize_dynamic(source, folder / target, extra_options={"DefaultTensorType": onnx.TensorProto.FLOAT})


def time_onnx(name: str, file: Path, folder: Path) -> None:
    def encoder(path: Path) -> Encode:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
        return lambda batch: session.run(None, batch)

    print_best_time(name, file, {path.stem: encoder(path) for path in sorted(folder.glob("*.onnx"))})


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["export", encoder_name, folder_name]:
            export(encoder_name, Path(folder_name))
        case ["torch", encoder_name, file_name]:
            time_torch(encoder_name, Path(file_name))
        case ["onnx", encoder_name, file_name, folder_name]:
            time_onnx(encoder_name, Path(file_name), Path(folder_name))
        case _:
            sys.exit(__doc__)
