using Influence.Core.Learning;
using Influence.Core.Sharding;

namespace Influence.Core.Graphs;

// The graph in a checkpoint.
public sealed partial class InfluenceGraph
{
    /// <summary>The format of the checkpoints that <see cref="Save"/> is part of.</summary>
    internal const int SavedFormat = 2;

    internal void SaveAdoptions(BinaryWriter writer) => _learner.Table.Save(writer);

    /// <summary>The rest of the graph has been loaded. Those of several shards add up.</summary>
    /// <param name="ownExposures">
    /// Whether their counts of exposures are this shard's to keep, even if it is not the first.
    /// </param>
    internal void LoadAdoptions(BinaryReader reader, bool ownExposures = false)
    {
        _learner.Load(reader, keeps: !IsHome, keepsExposures: ownExposures || CountsAdoptions);
        Age();
    }

    /// <summary>What a home needs beside its accounts, in the order in which <see cref="Save"/> has just written them.</summary>
    internal void SaveDegrees(BinaryWriter writer)
    {
        writer.Write(ParkedCount);
        writer.WriteList<int>([.. Enumerable.Range(0, Draft.VertexLimit).Where(vertex => Draft.Vertex(vertex).Exists)], vertex =>
        {
            writer.Write7BitEncodedInt(Draft.Vertex(vertex).InDegree);
            writer.Write7BitEncodedInt(Draft.Vertex(vertex).OutDegree);
        });
    }

    /// <summary>Any graph but a home passes over them.</summary>
    internal void LoadDegrees(BinaryReader reader)
    {
        int parked = reader.ReadInt32();
        for (int vertex = 0, count = reader.Read7BitEncodedInt(); vertex < count; vertex++)
        {
            var degrees = new DegreeChange(vertex, reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
            if (IsHome)
                Draft.Apply(degrees);
        }

        if (IsHome)
            _inShards = (Draft.EdgeCount, parked);
    }

    internal void Save(BinaryWriter writer)
    {
        writer.Write(Clock?.Ticks ?? -1);
        writer.Write(Expired);
        _live.Save(writer);
        _masks.Save(writer);
        _revoked.Save(writer);
        Draft.OwnCosts.Save(writer);
        Draft.OwnValues.Save(writer);
        SaveProfiles(writer);
    }

    /// <summary>Fills an empty graph. A shard or a home takes only its part.</summary>
    internal void Load(BinaryReader reader, int format = SavedFormat)
    {
        Expired = LoadEdges(reader, format);
        if (Shard is not null)
        {
            SkipAccounts(reader, format);
        }
        else
        {
            Draft.OwnCosts.Load(reader);
            Draft.OwnValues.Load(reader);
            if (format > 1)
                LoadProfiles(reader);
        }

        Age();
    }

    /// <summary>Adds what one shard has saved.</summary>
    internal void LoadShard(BinaryReader reader)
    {
        LoadEdges(reader, SavedFormat);
        SkipAccounts(reader, SavedFormat);
    }

    private static void SkipAccounts(BinaryReader reader, int format)
    {
        new OwnAmounts().Load(reader);
        new OwnAmounts().Load(reader);
        if (format == 1)
            return;
        reader.ReadInt32();
        new ProfileTable().Load(reader);
    }

    /// <summary>Returns how much had expired.</summary>
    private long LoadEdges(BinaryReader reader, int format)
    {
        Clock = reader.ReadInt64() is var ticks and >= 0 ? new DateTime(ticks, DateTimeKind.Utc) : null;
        long expired = reader.ReadInt64();
        Func<string, string, bool>? holds = Shard is { } shard ? (_, target) => shard.Holds(target) : Holds;
        _live.Load(reader, format, IsHome ? CountLiveEdge : holds, keepsNames: Shard is null);
        _masks.Load(reader, format, IsHome ? CountParkedEdge : holds, keepsBlocks: !IsHome, keepsNames: Shard is null);
        (IsHome ? new Revocations() : _revoked).Load(reader);
        return expired;
    }

    private bool CountLiveEdge(string source, string target)
    {
        Draft.Apply(new DegreeChange(Draft.FindVertex(source), InEdges: 0, OutEdges: 1));
        Draft.Apply(new DegreeChange(Draft.FindVertex(target), InEdges: 1, OutEdges: 0));
        _inShards = (Draft.EdgeCount, ParkedCount);
        return false;
    }

    private bool CountParkedEdge(string source, string target)
    {
        _inShards = (EdgeCount, ParkedCount + 1);
        return false;
    }
}
