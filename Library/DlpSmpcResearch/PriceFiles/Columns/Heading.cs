namespace DlpSmpcResearch.PriceFiles;

/// <summary>What a column's heading says it holds. Prices come first, in order of preference.</summary>
internal enum HeadingKind
{
    AdjustedClose,
    Close,
    Last,
    Price,
    Value,
    Date,
    Time,
    Ticker,

    /// <summary>An asset's name, which tells assets apart where no ticker does.</summary>
    Name,

    /// <summary>Something known that is no close, such as the open, the volume or the previous close.</summary>
    Other,
    Unknown,
}

/// <summary>A heading, understood word by word.</summary>
/// <param name="Kind">What the column holds.</param>
/// <param name="Rest">The words that are left over, such as the ticker in AAPL.Close. Units and currencies don't count.</param>
internal sealed record Heading(HeadingKind Kind, string Rest)
{
    // Folded as by Words.Fold, with a space on both sides of each word.
    private const string Adjusted = " adj adjusted adjclose adjustedclose closeadj adjprice bereinigt bereinigter angepasst angepasster berichtigter ajustado" +
        " ajustada ajuste ajustee aggiustata aggiustato rettificata rettificato aangepast aangepaste skorygowane skorygowany justerad justeret" +
        " justert скорр 調整後終値 ";

    private const string Fillers = " de di du do da del of the in en px usd eur gbp gbx chf jpy cad aud cny inr pln sek nok dkk brl usdt us" +
        " official utc gmt local trade trading traded split splits dividend dividends and for day daily eod per share ";

    private const string English = " date dates datetime tradedate dtyyyymmdd time timestamp opentime unix epoch snapped window t ts day period start" +
        " adj adjusted adjclose adjustedclose closeadj adjprice close closing closeprice last ltp settle settlement price prices prc nav value rate ";

    private static readonly (HeadingKind Kind, string Words)[] Vocabulary =
    [
        (HeadingKind.Date, " date dates datetime datum data fecha dato paivamaara pvm tarih дата ημερομηνια tradedate dtyyyymmdd handelstag 日期 日付 날짜 "),
        (HeadingKind.Time, " time timestamp opentime unix epoch zeit uhrzeit zeitstempel heure hora ora tijd tid czas godzina время snapped window "),
        (HeadingKind.Other, " open opening high low volume vol change chg prev previous prior return returns factor turnover cap vwap average" +
            " avg pct percent diff lag log predicted sma ema yield eroffnung erster hoch tief volumen umsatz vortag ouverture haut bas veille" +
            " apertura maximo minimo massimo abertura anterior precedente otwarcie wolumen открытие объем "),
        (HeadingKind.Close, " close closing closeprice schluss schlusskurs schlußkurs schlusspreis cloture clot fermeture cierre chiusura" +
            " fechamento fech fecho slot slotkoers zamkniecie zamkniecia stangning stangningskurs slutkurs lukkekurs sluttkurs paatos paatoskurssi" +
            " kapanis закрытие закрытия κλεισιμο zaver zaro inchidere 收盘 收盘价 終値 종가 "),
        (HeadingKind.Last, " last ltp settle settlement zuletzt letzter dernier dern ultimo laatste ostatnio senaste seneste sidste siste" +
            " viimeisin simdi τελευταια "),
        (HeadingKind.Price, " price prices prc nav kurs preis cours prix precio cotizacion prezzo preco cotacao koers prijs cena цена pris hinta fiyat "),
        (HeadingKind.Value, " value rate wert valeur valor valore waarde "),
        (HeadingKind.Ticker, " ticker tickers symbol symbols sym tic isin wkn ric permno pair instrument symbole simbolo тикер "),
        (HeadingKind.Name, " name code asset coin stock security company nom nombre nome "),
    ];

    public bool IsPrice => Kind <= HeadingKind.Value;

    public bool IsTime => Kind is HeadingKind.Date or HeadingKind.Time;

    public static Heading Of(string text)
    {
        var words = text.Length > 200 ? [] : Split(text);

        // These may head the dates, but just as well a counter.
        if (words is [{ Folded: "t" or "ts" or "day" or "tag" or "jour" or "dia" or "giorno" or "period" or "start" }])
        {
            return new Heading(HeadingKind.Time, text);
        }

        // The statistical offices' and central banks' SDMX format.
        if (words is [{ Folded: "obs" }, { Folded: "value" }])
        {
            return new Heading(HeadingKind.Price, "");
        }

        // Yahoo's page heads its unadjusted column "Close Close price adjusted for splits."
        if (words is [{ Folded: "close" }, { Folded: "close" }, ..])
        {
            return new Heading(HeadingKind.Close, "");
        }

        // Its adjusted column has a sentence for a heading too. "Adjustment" alone may head a factor, so it counts only before "close".
        if (words is [{ Folded: "adj" }, { Folded: "close" }, { Folded: "adjusted" }, ..] or [{ Folded: "adjustment" }, { Folded: "close" }])
        {
            return new Heading(HeadingKind.AdjustedClose, "");
        }

        var kind = HeadingKind.Unknown;
        foreach (var entry in Vocabulary)
        {
            kind = kind == HeadingKind.Unknown && words.Exists(word => word.IsIn(entry.Words)) ? entry.Kind : kind;
        }

        if (text.Contains('%') || (kind == HeadingKind.Unknown && words.Exists(word => word.IsIn(" split splits dividend dividends "))))
        {
            kind = HeadingKind.Other;
        }
        else if ((kind <= HeadingKind.Value || kind == HeadingKind.Unknown) && words.Exists(word => word.IsIn(Adjusted))
            && !words.Exists(word => word.IsIn(" not non un nicht ")))
        {
            kind = HeadingKind.AdjustedClose;
        }

        bool IsOwn(Word word) => word.IsIn(Adjusted) || Array.Exists(Vocabulary, entry => SameFamily(entry.Kind, kind) && word.IsIn(entry.Words));
        var rest = words.FindAll(word => !IsOwn(word));

        // Units follow in brackets, and Alpha Vantage numbers its headings: "4a. close (CNY)".
        var units = text.AsSpan().IndexOfAny('(', '[') is > 0 and var bracket && words.Exists(word => word.Start < bracket && IsOwn(word))
            ? bracket
            : text.Length;
        var isPlain = rest.TrueForAll(word => word.IsIn(Fillers) || word.Start > units || (word.End <= 2 && char.IsAsciiDigit(text[0])));
        return new Heading(kind, isPlain ? "" : text[rest[0].Start..rest[^1].End]);
    }

    /// <summary>Whether this is the word for a date or a price in a European language other than English.</summary>
    public static bool IsContinental(string text) => Of(text) is { IsPrice: true } or { IsTime: true }
        && text.All(letter => letter < '\u2000') && !Split(text).Exists(word => word.IsIn(English));

    private static bool SameFamily(HeadingKind a, HeadingKind b) =>
        a == b || (a <= HeadingKind.Value && b <= HeadingKind.Value)
            || (a is HeadingKind.Date or HeadingKind.Time && b is HeadingKind.Date or HeadingKind.Time);

    /// <summary>An accent may be a character of its own.</summary>
    private static bool IsInWord(char symbol) => char.IsLetterOrDigit(symbol) || symbol is >= '\u0300' and <= '\u036F';

    /// <summary>Splits at punctuation and where a capital follows a small letter, as in adjClose.</summary>
    private static List<Word> Split(string text)
    {
        List<Word> words = [];
        for (int start = 0, end = 1; start < text.Length; start = end, end++)
        {
            if (char.IsLetterOrDigit(text[start]))
            {
                while (end < text.Length && IsInWord(text[end]) && !(char.IsUpper(text[end]) && char.IsLower(text[end - 1])))
                {
                    end++;
                }

                words.Add(new Word(Words.Squash(text.AsSpan(start..end)), start, end));
            }
        }

        return words;
    }

    private sealed record Word(string Folded, int Start, int End)
    {
        public bool IsIn(string list) => list.Contains($" {Folded} ", StringComparison.Ordinal);
    }
}
