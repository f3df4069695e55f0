using System.CommandLine;
using DlpSmpcResearch.PriceFiles;

namespace DlpSmpcCli;

internal static class DataDownloadCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "download",
            "Fetch an exchange's finished daily candles into LEAN's data folder.",
            "data download coinbase BTC-USD",
            "data download binance ETHUSDT --from 2020-01-01 --out eth.csv");
        var exchange = new Argument<string>("EXCHANGE") { Description = "coinbase or binance." };
        var symbol = new Argument<string>("SYMBOL") { Description = "The pair, such as BTC-USD on Coinbase or BTCUSDT on Binance." };
        command.Add(exchange);
        command.Add(symbol);
        var from = new Flag(command, "from", "date", "The first day. [default: the pair's first]");
        var to = new Flag(command, "to", "date", "The last day. [default: yesterday in UTC]");
        var store = new StoreFlags(command, "the exchange and the symbol");
        var address = new Flag(command, "base-url", "url", "Another server with the same API. [default: the exchange's]");
        command.SetAction(parsed =>
        {
            var source = CandleSource.Create(parsed.GetRequiredValue(exchange), parsed.GetRequiredValue(symbol));
            var path = store.PathFor(parsed, source.SeriesName);
            using var client = new ExchangeClient(address.Text(parsed) ?? source.DefaultAddress, terminal.Cancellation) { Notify = terminal.Note };
            var reading = CandleDownload.Run(source, client, from.Time(parsed), to.Time(parsed), DateTime.UtcNow);
            foreach (var warning in reading.Warnings)
            {
                terminal.Warn(warning);
            }

            store.Save(parsed, path, reading, terminal);
        });
        return command;
    }
}
