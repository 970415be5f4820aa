"""A gRPC server on a real socket that answers each Subscribe with the next of its scripts."""

import threading
from concurrent.futures import ThreadPoolExecutor

import grpc

from lonja._wire import message

HANG = object()


def response(cursor, *events, **more):
    return message("SubscribeResponse")(cursor=cursor, events=events, subscription_id="id", **more)


def book(price=100):
    return {"instrument": "X:A", "book": {"state": 1, "bids": [{"price_nanos": price, "size": 5}]}}


def trade(trade_id, source="fix", **more):
    return {"instrument": "X:A", "source": source, "trade": {"id": trade_id, **more}}


class ScriptedServer(grpc.GenericRpcHandler):
    """A script is a list of responses, which may end with a status code or with HANG."""

    def __init__(self):
        self.scripts, self.requests, self.peers = [], [], []
        self._server = grpc.server(ThreadPoolExecutor(8), handlers=[self])
        self.address = f"127.0.0.1:{self._server.add_insecure_port('127.0.0.1:0')}"
        self._server.start()

    def stop(self):
        self._server.stop(0).wait()

    def service(self, details):
        if details.method.endswith("/Subscribe"):
            return grpc.unary_stream_rpc_method_handler(
                self._subscribe, message("SubscribeRequest").FromString, _serialize
            )
        return grpc.unary_unary_rpc_method_handler(lambda request, context: b"")

    def _subscribe(self, request, context):
        self.requests.append(request)
        self.peers.append(context.peer())
        ended = threading.Event()
        context.add_callback(ended.set)
        for step in self.scripts.pop(0):
            if step is HANG:
                ended.wait()
            elif isinstance(step, grpc.StatusCode):
                context.abort(step, "as scripted")
            else:
                yield step


def _serialize(response):
    return response.SerializeToString()
