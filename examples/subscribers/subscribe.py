import sys
import msgpack
import zmq

socket: zmq.Socket = zmq.Context().socket(zmq.SUB)
socket.connect(sys.argv[1] if len(sys.argv) > 1 else "tcp://127.0.0.1:5556")
socket.subscribe("enclosure")
while True:
    enclosure: dict = msgpack.unpackb(socket.recv_multipart()[1])
    print(enclosure["status"], "x in", enclosure["box"]["x"], "y in", enclosure["box"]["y"], flush=True)
