"""Calls a server through code that the Thrift compiler has generated, and prints the answers as JSON.

Usage: client.py GENERATED_FOLDER AGGREGATOR_PORT SHARD_PORT
"""

import json
import sys

from thrift.protocol.TBinaryProtocol import TBinaryProtocol
from thrift.Thrift import TException
from thrift.transport.TSocket import TSocket
from thrift.transport.TTransport import TBufferedTransport, TFramedTransport

sys.path.insert(0, sys.argv[1])

from pullstar import Aggregator  # noqa: E402
from pullstar.ttypes import Options, Report  # noqa: E402
from sprint import Aggregator as SprintAggregator  # noqa: E402
from sprint import Shard as SprintShard  # noqa: E402


def connect(service, port, transport_type=TBufferedTransport, strict=True):
    transport = transport_type(TSocket("127.0.0.1", int(port)))
    transport.open()
    return service.Client(TBinaryProtocol(transport, strictWrite=strict))


def failure(call, *arguments):
    try:
        return call(*arguments)
    except TException as error:
        return f"{type(error).__name__}: {error.message}"


def sprint_calls(client):
    return [client.init(), failure(client.regexSearch, "a("), sorted(client.regexSearch("an+a")), client.search("a.")]


client = connect(Aggregator, sys.argv[2])
first = client.find("A.", Options(report=Report.STARTS, ignoreCase=True, limit=2))
second = client.find("A.", Options(report=Report.STARTS, ignoreCase=True, limit=9, page=first.nextPage))
lines = client.findLines("na", None)
answers = {
    "aggregator": sprint_calls(connect(SprintAggregator, sys.argv[2])),
    "shard": sprint_calls(connect(SprintShard, sys.argv[3], strict=False)),
    "pages": [first.offsets, first.lengths, second.offsets, second.nextPage],
    "count": client.count("a", Options()),
    "lines": [lines.lineCounts, lines.lineNumbers, lines.offsets, lines.text.decode()],
    "extract": client.extract(5, 6).decode(),
    "sizes": [shard.info.size for shard in client.status().shards],
    "pattern": failure(client.find, "a(", None),
    "request": failure(client.count, "a", Options(report=7)),
    "framed": failure(connect(Aggregator, sys.argv[2], TFramedTransport).init),
}
print(json.dumps(answers))
