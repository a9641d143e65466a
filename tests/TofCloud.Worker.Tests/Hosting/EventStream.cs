using System.Buffers.Binary;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Http;

namespace TofCloud.Worker.Tests.Hosting;

/// <summary>
/// The one gRPC call between a worker and its host, <c>FunctionRpc.EventStream</c>, with its messages as JSON.
/// Their types are internal to the worker's library, but its descriptor lets Protobuf translate them.
/// </summary>
internal sealed class EventStream
{
    // A flag for compression, and the length.
    private const int PrefixBytes = 5;

    private static readonly MessageDescriptor Message = (MessageDescriptor)Assembly.Load("Microsoft.Azure.Functions.Worker.Grpc")
        .GetType("Microsoft.Azure.Functions.Worker.Grpc.Messages.StreamingMessage", throwOnError: true)
        .GetProperty("Descriptor")
        .GetValue(null);

    private readonly Channel<byte[]> outgoing = Channel.CreateUnbounded<byte[]>();

    public void Send(string kind, JsonNode content)
    {
        byte[] message = JsonParser.Default.Parse(new JsonObject { [kind] = content }.ToJsonString(), Message).ToByteArray();
        byte[] frame = [.. new byte[PrefixBytes], .. message];
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), message.Length);
        outgoing.Writer.TryWrite(frame);
    }

    /// <summary>Ends when the worker does.</summary>
    public async Task ServeAsync(HttpContext call, Action<string, JsonNode> hear)
    {
        call.Response.ContentType = "application/grpc";
        Task sending = SendAllAsync(call.Response);
        try
        {
            byte[] prefix = new byte[PrefixBytes];
            while (await call.Request.Body.ReadAtLeastAsync(prefix, PrefixBytes, throwOnEndOfStream: false) == PrefixBytes)
            {
                byte[] message = new byte[BinaryPrimitives.ReadInt32BigEndian(prefix.AsSpan(1))];
                await call.Request.Body.ReadExactlyAsync(message);
                JsonObject fields = JsonNode.Parse(JsonFormatter.Default.Format(Message.Parser.ParseFrom(message))).AsObject();
                (string kind, JsonNode content) = fields.Single(field => field.Key != "requestId");
                hear(kind, content);
            }
        }
        catch (Exception gone) when (gone is IOException or OperationCanceledException)
        {
            // The process was killed, which its owner sees too.
        }
        finally
        {
            outgoing.Writer.Complete();
            await sending;
        }
    }

    private async Task SendAllAsync(HttpResponse response)
    {
        await foreach (byte[] frame in outgoing.Reader.ReadAllAsync())
        {
            await response.BodyWriter.WriteAsync(frame);
        }
    }
}
