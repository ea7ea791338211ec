"""The TLS end of an rtmps:// relay, on loopback."""
import select
import socket
import ssl
import struct
import subprocess
import threading


def certificate(path, name):
    """Signed by itself. The file holds its key too."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=relay", "-addext", f"subjectAltName={name}", "-keyout", path, "-out", path],
                   check=True, capture_output=True)
    return path


class TlsRelay:
    """Each connection gets the next pair of a certificate and a function that serves it; the last is for all others."""

    def __init__(self, *turns):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.heard = []  # For each connection, whether the pit has said anything inside it.
        threading.Thread(target=self.accept, args=(turns,), daemon=True).start()

    def accept(self, turns):
        while True:
            path, serve = turns[min(len(self.heard), len(turns) - 1)]
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(path)
            first = b""
            try:
                with context.wrap_socket(self.listener.accept()[0], server_side=True) as connection:
                    if first := connection.recv(65536):
                        serve(connection, first)
            except OSError:
                pass
            self.heard.append(bool(first))


def forward_to(port):
    def serve(connection, first):
        with socket.create_connection(("127.0.0.1", port)) as plain:
            plain.sendall(first)
            while True:
                source = select.select([connection, plain], [], [])[0][0]
                if not (data := source.recv(65536)):
                    return
                (plain if source is connection else connection).sendall(data)
    return serve


def ask_for_login(connection, heard):
    """Refuses RTMP's `connect` as Adobe's and Wowza's servers do, whereupon the client connects again."""
    def text(words):
        return struct.pack(">H", len(words)) + words

    connection.sendall(b"\3" + bytes(2 * 1536))
    while b"connect" not in heard and (more := connection.recv(65536)):
        heard += more
    body = (b"\2" + text(b"_error") + b"\0" + struct.pack(">d", 1) + b"\5\3" + text(b"description") + b"\2" +
            text(b"code=403 need auth; authmod=adobe") + b"\0\0\x09")
    connection.sendall(b"\3" + bytes(3) + len(body).to_bytes(3, "big") + b"\x14" + bytes(4) + body)
    while connection.recv(65536):
        pass
