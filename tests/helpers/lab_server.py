"""Start `mkoa lab` on this machine, and ask it for its pages."""

import json
import socket
import subprocess
import time
from contextlib import suppress
from urllib.request import ProxyHandler, build_opener

START = "00_start_here.ipynb"


def card_once_listening(runtime):
    """The server writes its card, with its port, a little before it listens."""
    with suppress(StopIteration, ValueError, ConnectionError):
        card = json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())
        with socket.create_connection(("127.0.0.1", card["port"])):
            return card


def assert_lab_serves(python, folder):
    """Start `python -m mkoa lab` in an empty folder, for a user with another `python3` kernel."""
    decoy = folder / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (decoy / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    names = ["JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "HOME"]
    environment = dict.fromkeys(names, str(folder / "jupyter")) | {"PATH": ""}
    environment["NUMBA_DISABLE_JIT"] = "1"  # or its compiling would outlast the test
    command = [python, "-m", "mkoa", "lab", "mé {x}", "--no-browser", "--allow-root"]
    command += ["--ip", "127.0.0.1", "--port", "0"]
    server = subprocess.Popen(command, cwd=folder, env=environment)
    try:
        deadline = time.monotonic() + 240
        while not (card := card_once_listening(folder / "jupyter")):
            assert server.poll() is None and time.monotonic() < deadline, "it did not start"
            time.sleep(0.1)

        def get(path):
            address = f"{card['url']}{path}?token={card['token']}"
            with build_opener(ProxyHandler({})).open(address, timeout=240) as answer:
                return answer.read()

        assert b"jupyter-config-data" in get("lab")
        assert f'"treePath": "{START}"'.encode() in get("")
        for_the_browser = next(folder.glob("jupyter/jpserver-file-to-run-*.html")).read_bytes()
        assert f"lab/tree/{START}".encode() in for_the_browser
        assert json.loads(get(f"api/contents/{START}"))["type"] == "notebook"
        kernel = json.loads(get("api/kernelspecs"))["kernelspecs"]["python3"]["spec"]
        assert "ipykernel_launcher" in kernel["argv"]
    finally:
        server.terminate()
        server.wait()
