using System.CommandLine;

namespace DlpSmpcCli;

internal static class DataImportCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "import",
            "Write a price file into LEAN's data folder, so that the algorithm can trade it.",
            "data import BTC-USD.csv",
            "data import stocks.csv --ticker AAPL --name apple --overwrite");
        var file = DataInspectCommand.AddFile(command);
        var store = new StoreFlags(command, "the ticker if one is chosen, else the file's name");
        var priceFlags = new PriceFlags(command);
        command.SetAction(parsed =>
        {
            var reading = priceFlags.Read(parsed, parsed.GetRequiredValue(file), terminal);
            store.Save(parsed, store.PathFor(parsed, reading.Series.Name), reading, terminal);
        });
        return command;
    }
}
