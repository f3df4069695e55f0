using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Web;

namespace Cli.Tests;

/// <summary>A server on the loopback address that answers as Coinbase's and Binance's documentation says they do.</summary>
internal sealed class LocalExchange : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly DateTime _listed;
    private readonly DateTime _now;
    private readonly Task _serving;
    private int _requests;

    /// <summary>Serves a pair with a candle for every day from <paramref name="listed"/> to the unfinished one of <paramref name="now"/>.</summary>
    public LocalExchange(DateTime listed, DateTime now)
    {
        (_listed, _now) = (listed, now);
        _listener.Start();
        _serving = Task.Run(ServeAsync);
    }

    public string Address => $"http://{_listener.LocalEndpoint}";

    public int Requests => _requests;

    /// <summary>Answers to give before the usual ones. A status of 0 hangs up, and null lets one usual answer through.</summary>
    public ConcurrentQueue<(int Status, string Headers, string Body)?> Script { get; } = new();

    public static double Close(DateTime day) => day.Year + day.DayOfYear / 8.0;

    public void Dispose()
    {
        _stop.Cancel();
        _serving.Wait();
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task ServeAsync()
    {
        try
        {
            while (true)
            {
                using var client = await _listener.AcceptTcpClientAsync(_stop.Token);
                using var reader = new StreamReader(client.GetStream());
                var target = (await reader.ReadLineAsync(_stop.Token)).Split(' ')[1];
                var hasAgent = false;
                while (await reader.ReadLineAsync(_stop.Token) is { Length: > 0 } header)
                {
                    hasAgent |= header.StartsWith("User-Agent:", StringComparison.Ordinal);
                }

                Interlocked.Increment(ref _requests);
                var (status, headers, body) = (Script.TryDequeue(out var scripted) ? scripted : null)
                    ?? (hasAgent ? Answer(new Uri(Address + target)) : (400, "", "{}"));
                var answer = status == 0
                    ? "HTTP/1.1 200 X\r\nContent-Length: 9\r\n\r\n["
                    : $"HTTP/1.1 {status} X\r\nDate: {_now:r}\r\nConnection: close\r\n{headers}\r\n{body}";
                await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes(answer), _stop.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // Disposed.
        }
    }

    private (int, string, string) Answer(Uri request)
    {
        var query = HttpUtility.ParseQueryString(request.Query);
        var days = Enumerable.Range(0, (_now - _listed).Days + 1).Select(i => _listed.AddDays(i));
        long Seconds(DateTime day) => (long)(day - DateTime.UnixEpoch).TotalSeconds;
        (int, string, string) List(IEnumerable<FormattableString> candles) =>
            (200, "", $"[{string.Join(',', candles.Select(FormattableString.Invariant))}]");

        if (request.AbsolutePath == "/products/BTC-USD/candles" && query["granularity"] == "86400")
        {
            // Newest first, and with a candle from before the start.
            DateTime Time(string name) => DateTimeOffset.Parse(query[name], CultureInfo.InvariantCulture).UtcDateTime;
            var (start, end) = (Time("start"), Time("end"));
            return (end - start).Days >= 300
                ? (400, "", "{\"message\":\"too many candles\"}")
                : List(days.Where(day => day >= start.AddDays(-1) && day <= end).Reverse()
                    .Select(FormattableString (day) => $"[{Seconds(day)},1,9999,2,{Close(day)},3]"));
        }

        if (request.AbsolutePath == "/api/v3/klines" && query["symbol"] == "BTCUSDT" && query["interval"] == "1d")
        {
            var (start, end) = (TestFiles.Number(query["startTime"]), TestFiles.Number(query["endTime"]));
            var limit = (int)TestFiles.Number(query["limit"] ?? "500");
            return List(days.Where(day => 1000 * Seconds(day) >= start && 1000 * Seconds(day) <= end).Take(Math.Min(limit, 1000))
                .Select(FormattableString (day) =>
                    $"[{1000 * Seconds(day)},\"2\",\"9999\",\"1\",\"{Close(day)}\",\"3\",{1000 * Seconds(day.AddDays(1)) - 1}]"));
        }

        return (404, "", "{\"message\":\"NotFound\"}");
    }
}
