namespace DlpSmpcResearch.PriceFiles;

/// <summary>The words that dates hold, in the main European languages, folded as by <see cref="Words.Fold"/>.</summary>
internal static class CalendarWords
{
    private static readonly string[] Months =
    [
        " january januari janner janvier enero gennaio janeiro styczen stycznia январь января ocak",
        " february februari fevrier febrero febbraio fevereiro luty lutego февраль февраля subat",
        " march marz maerz mrz mars marzo marco maart mrt marzec marca marts марта",
        " april avril abril aprile kwiecien kwietnia апрель апреля nisan",
        " mayo maio maggio mei maja май мая mayis",
        " june junio juin giugno junho czerwiec czerwca июнь июня haziran",
        " july julio juillet luglio julho lipiec lipca июль июля temmuz",
        " augustus augusti aout agosto sierpien sierpnia августа agustos",
        " september septembre septiembre settembre setembro wrzesien wrzesnia сентябрь сентября eylul",
        " october oktober octobre octubre ottobre outubro pazdziernika октябрь октября ekim",
        " november novembre noviembre novembro listopada ноябрь ноября kasim",
        " december dezember decembre diciembre dicembre dezembro desember grudzien grudnia декабрь декабря aralik",
    ];

    private const string Fillers =
        " monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag" +
        " lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves viernes sabado domingo" +
        " lunedi martedi mercoledi giovedi venerdi sabato domenica de of st nd rd th er г r 年 月 日 년 월 일";

    /// <summary>From 1 to 12 for a month's name or its first three letters or more, 0 for a word to pass over, such as a weekday, else -1.</summary>
    public static int Month(ReadOnlySpan<char> word)
    {
        if (word.Length > 16)
        {
            return -1;
        }

        Span<char> start = stackalloc char[word.Length + 1];
        start[0] = ' ';
        for (var i = 0; i < word.Length; i++)
        {
            start[i + 1] = Words.Fold(word[i]);
        }

        var month = 0;
        for (var i = 0; i < Months.Length && word.Length >= 3; i++)
        {
            if (Months[i].AsSpan().Contains(start, StringComparison.Ordinal))
            {
                // "jui" starts both juin and juillet.
                month = month == 0 ? i + 1 : -1;
            }
        }

        var isFiller = (word.Length > 1 || word[0] is 'r' or > '\u007F') && Fillers.AsSpan().Contains(start, StringComparison.Ordinal);
        return month != 0 ? month : isFiller ? 0 : -1;
    }

    /// <summary>Hours ahead of UTC. Abbreviations that several zones share, such as CST and IST, are left out.</summary>
    public static int? ZoneHours(ReadOnlySpan<char> word) => word switch
    {
        "Z" or "z" or "UTC" or "GMT" or "WET" => 0,
        "CET" or "MEZ" or "WEST" or "BST" => 1,
        "CEST" or "MESZ" or "EET" => 2,
        "EEST" or "MSK" => 3,
        "HKT" or "SGT" => 8,
        "JST" or "KST" => 9,
        "EDT" => -4,
        "EST" => -5,
        "PDT" => -7,
        "PST" => -8,
        _ => null,
    };
}
