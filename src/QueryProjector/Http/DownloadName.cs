using System.Globalization;
using System.Text;
using Influence.QueryProjector.Model;

namespace Influence.QueryProjector.Http;

/// <summary>The name of a downloaded file. A graph's name is users' text, so only what is harmless in one is kept.</summary>
internal static class DownloadName
{
    /// <summary>File systems take 255, and the campaign and the table need room too.</summary>
    private const int MostBytesOfGraph = 120;

    /// <summary>The value of Content-Disposition, as in RFC 6266.</summary>
    public static string Disposition(Subject subject, string table)
    {
        string campaign = subject.Campaign is null ? "" : $"-{Harmless(subject.Campaign)}";
        string name = $"{Harmless(subject.Graph)}{campaign}-{table}.csv";
        string ascii = string.Concat(name.EnumerateRunes().Select(letter => letter.IsAscii ? (char)letter.Value : '_'));
        return $"attachment; filename=\"{ascii}\"; filename*=UTF-8''{Uri.EscapeDataString(name)}";
    }

    private static string Harmless(string text)
    {
        var name = new StringBuilder();
        int bytes = 0;
        foreach (var letter in text.EnumerateRunes())
        {
            bytes += letter.Utf8SequenceLength;
            if (bytes > MostBytesOfGraph)
                break;

            // A leading dot would hide the file, and a leading dash would read as an option.
            bool isKept = IsOfAWord(letter) || (letter.Value is '.' or '-' && name.Length > 0);
            name.Append(isKept ? letter.ToString() : "_");
        }

        return name.ToString();
    }

    private static bool IsOfAWord(Rune letter) => Rune.IsLetterOrDigit(letter)
        || Rune.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;
}
