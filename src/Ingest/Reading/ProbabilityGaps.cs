namespace Influence.Ingest.Reading;

/// <summary>Counts the edges that lack a probability where their feed has a place for one.</summary>
internal sealed class ProbabilityGaps
{
    private long rows;
    private long empty;

    public void See(bool isEmpty)
    {
        rows++;
        empty += isEmpty ? 1 : 0;
    }

    public void Note(ISet<string> notes)
    {
        if (empty > 0)
        {
            notes.Add(
                $"The probability is empty in {empty:N0} of {rows:N0} rows." +
                $"{Mention.Advice} {Mention.Of("probability")} says what those edges get.");
        }
    }
}
