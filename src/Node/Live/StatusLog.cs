using Microsoft.Extensions.Logging;
using SetEst.Estimator.Localization;

namespace SetEst.Node.Live;

/// <summary>Logs a line about the estimate at every so many reports, and whenever its status has changed.</summary>
internal sealed class StatusLog(ILogger logger, int interval) : ILiveObserver
{
    private string? status;
    private long reports;

    public void Write(Enclosure enclosure)
    {
    }

    public void Report(HealthReport health)
    {
        if (reports++ % interval == 0 || health.Status != status)
        {
            status = health.Status;
            logger.Status(status, health.Area, health.Enclosures, health.Restarts);
        }
    }
}
