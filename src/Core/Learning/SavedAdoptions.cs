namespace Influence.Core.Learning;

/// <summary>Adoptions in a checkpoint. No result depends on their order.</summary>
internal static class SavedAdoptions
{
    public static void Save(this AdoptionTable table, BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(table.Count);
        foreach (Adoption adoption in table.All)
        {
            writer.Write(adoption.Account.Id!);
            writer.Write(adoption.Item);
            writer.Write(adoption.Time);
            WriteOptional(adoption.Reference);
            writer.WriteList(adoption.Credited, source => WriteOptional(source.Id));
            writer.Write7BitEncodedInt(adoption.Exposures);
        }

        void WriteOptional(string? text)
        {
            writer.Write(text is not null);
            if (text is not null)
                writer.Write(text);
        }
    }

    /// <summary>
    /// Every shard has every adoption, but only the credit and the exposures that its own edges account for. So those add up.
    /// </summary>
    /// <param name="keeps">If not, it passes over them.</param>
    public static void Load(this AdoptionTable table, BinaryReader reader, bool keeps, bool keepsExposures)
    {
        var removed = new Adopter(id: "") { Id = null };
        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            string id = reader.ReadString();
            ulong item = reader.ReadUInt64();
            long time = reader.ReadInt64();
            string? reference = ReadOptional();
            string?[] credited = reader.ReadList(ReadOptional);
            int exposures = reader.Read7BitEncodedInt();
            if (!keeps)
                continue;
            Adoption? known = table.Find(id, item);
            if (known is not null)
            {
                credited = known.Credited.Length > 0 ? Array.ConvertAll(known.Credited, source => source.Id) : credited;
                table.Remove(known);
            }

            table.Add(new Adoption
            {
                Account = table.FindOrAdd(id),
                Item = item,
                Time = time,
                Reference = reference,
                Credited = Array.ConvertAll(credited, source => source is null ? removed : table.FindOrAdd(source)),
                Exposures = (known?.Exposures ?? 0) + (keepsExposures ? exposures : 0),
            });
        }

        string? ReadOptional() => reader.ReadBoolean() ? reader.ReadString() : null;
    }
}
