using System.Globalization;
using System.Net;
using DlpSmpc;

namespace DlpSmpcResearch.PriceFiles;

/// <summary>Asks an exchange's public API at a polite pace, and tries again where its documentation says to.</summary>
internal sealed class ExchangeClient : IDisposable
{
    private const int Attempts = 5;
    private const int MaxAnswerBytes = 4_000_000;

    /// <summary>Coinbase allows 10 requests a second, and Binance more.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(150);

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly HttpClient _http;
    private readonly string _host;
    private readonly CancellationToken _cancellation;
    private bool _hasAsked;

    public ExchangeClient(string address, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(address.TrimEnd('/') + "/", UriKind.Absolute, out var root)
            || root is not { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" })
        {
            throw new InvalidInputException($"--base-url must be an http or https address with no query or password, but is {Words.Quote(address)}.");
        }

        // A redirect would lead to a server that the user never named.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !root.IsLoopback,
            AutomaticDecompression = DecompressionMethods.All,
        };
        _http = new HttpClient(handler) { BaseAddress = root, Timeout = TimeSpan.FromSeconds(30), MaxResponseContentBufferSize = MaxAnswerBytes };
        _http.DefaultRequestHeaders.UserAgent.ParseAdd("dlpsmpc");
        (_host, _cancellation) = (root.Authority, cancellation);
        Wait = time => Task.Delay(time, cancellation).GetAwaiter().GetResult();
    }

    /// <summary>Told of each retry.</summary>
    public Action<string>? Notify { get; init; }

    public Action<TimeSpan> Wait { get; init; }

    /// <summary>The answer's text, and the server's clock in UTC if it sends it.</summary>
    public (string Body, DateTime? ServerTime) Get(string request)
    {
        if (_hasAsked)
        {
            Wait(Pause);
        }

        _hasAsked = true;
        for (var attempt = 1; ; attempt++)
        {
            string fault;
            var wait = TimeSpan.FromSeconds(1 << (attempt - 1));
            try
            {
                using var answer = _http.GetAsync(request, _cancellation).GetAwaiter().GetResult();
                using var text = new StreamReader(answer.Content.ReadAsStream(_cancellation));
                var body = text.ReadToEnd();
                if (answer.StatusCode == HttpStatusCode.OK)
                {
                    return (body, answer.Headers.Date?.UtcDateTime);
                }

                var status = (int)answer.StatusCode;
                var asked = answer.Headers.RetryAfter?.Delta ?? answer.Headers.RetryAfter?.Date - (answer.Headers.Date ?? DateTimeOffset.UtcNow);
                fault = $"{_host} answered {status} {Words.Quote(body.Trim())}";
                if (status is not (408 or 429 or >= 500) || asked > LongestWait)
                {
                    throw new InvalidInputException($"{fault}.{Advice(status)}{(asked is { } time ? $" It asks for a wait of {Seconds(time)}." : "")}");
                }

                wait = asked > wait ? asked.Value : wait;
            }
            catch (HttpRequestException error) when (error.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
            {
                throw new InvalidInputException($"{_host} sent far more than a page of candles.", error);
            }
            catch (Exception error) when (error is HttpRequestException or IOException or InvalidDataException or TaskCanceledException)
            {
                _cancellation.ThrowIfCancellationRequested();
                fault = $"{_host} gave no answer ({(error is TaskCanceledException ? "timed out" : error.GetBaseException().Message.TrimEnd('.'))})";
            }

            if (attempt == Attempts)
            {
                throw new InvalidInputException($"{fault}, {Attempts} times in a row. Nothing was written.");
            }

            Notify?.Invoke($"{fault}. Trying again in {Seconds(wait)}.");
            Wait(wait);
        }
    }

    public void Dispose() => _http.Dispose();

    private static string Seconds(TimeSpan time) => string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(time.TotalSeconds)} s");

    private static string Advice(int status) => status switch
    {
        400 or 404 => " Check the symbol: Coinbase writes BTC-USD and Binance BTCUSDT.",
        418 => " This address is banned for too many requests.",
        403 or 451 => " The exchange refuses this address or its country.",
        _ => "",
    };
}
