using Influence.EventLog;
using Influence.QueryProjector;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Influence.Hosting;

internal sealed class HostedProjector(ProjectorParts parts) : LogService
{
    public static ProjectorParts OpenParts(IServiceProvider provider)
    {
        var section = provider.InfluenceOptions();
        var log = provider.GetRequiredService<IEventLog>();
        var stopping = provider.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        var options = new ProjectorOptions(section.ReadModel ?? ReadModels.DefaultPath(section.ForLog()), section.ForServer())
        {
            // A file that the user has named may hold something that is wanted.
            RebuildIfForeign = section.ReadModel is null,
            Appender = section.AllowWrites ? new PostedChanges(log, stopping).Append : null,
            SettingsWriter = section.AllowWrites ? new EditedSettings(log, stopping).Write : null,
            Worker = provider.GetService<LocalWorker>(),
        };
        return new ProjectorParts(log, options, provider.Logger("QueryProjector"), stopping);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => parts.RunAsync(stoppingToken);
}
