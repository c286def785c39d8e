using Influence.EventLog.Changes;

namespace Influence.IndexWorker.Replicas;

/// <summary>Applies a replica's edits to the part of a graph that it holds. The graph's clock has moved already.</summary>
internal interface IEditor
{
    void Apply(in Change edit);
}
