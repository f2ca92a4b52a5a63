#:package NetMQ
#:package MessagePack
#:property PublishAot=false
using MessagePack;
using NetMQ;
using NetMQ.Sockets;

using var socket = new SubscriberSocket(args.Length > 0 ? args[0] : "tcp://127.0.0.1:5556");
socket.Subscribe("enclosure");
while (true)
{
    dynamic enclosure = MessagePackSerializer.Deserialize<object>(socket.ReceiveMultipartBytes()[1]);
    dynamic x = enclosure["box"]["x"], y = enclosure["box"]["y"];
    Console.WriteLine($"{enclosure["status"]} x in [{x[0]}, {x[1]}] y in [{y[0]}, {y[1]}]");
}
