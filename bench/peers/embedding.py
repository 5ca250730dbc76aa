"""sentence-transformers' side of bench/embedding.mjs: <model> <threads> <batch size>, and a JSON list of texts as input."""

import json
import sys
import time

import torch
from sentence_transformers import SentenceTransformer

name, threads, batch_size = sys.argv[1:]
torch.set_num_threads(int(threads))
texts = json.load(sys.stdin.buffer)
model = SentenceTransformer(name, device="cpu")
model.encode(["warm up"])
started = time.perf_counter()
vectors = model.encode(texts, batch_size=int(batch_size))
print(json.dumps({"seconds": time.perf_counter() - started, "sample": vectors[::100].tolist()}))
