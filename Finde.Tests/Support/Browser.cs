using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Finde.Tests.Support;

/// <summary>One tab of a headless Chromium that can reach loopback alone.</summary>
internal sealed class Browser(IBrowser browser, IPage page) : IAsyncDisposable
{
    /// <summary>Console errors, uncaught exceptions, dialogs and failed requests.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    public static async Task<Browser> Start()
    {
        IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Tools.Require("a browser", ["chromium", "chromium-browser", "google-chrome"]),
                Timeout = (int)Eventually.Limit.TotalMilliseconds,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-component-update",
                    "--no-proxy-server",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                    .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [],
                ],
            }
        );
        IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = (int)Eventually.Limit.TotalMilliseconds;
        var started = new Browser(browser, page);
        page.Console += (_, e) => started.Note(e.Message.Type == ConsoleType.Error, e.Message.Text);
        page.PageError += (_, e) => started.Note(true, e.Message);
        page.Dialog += (_, e) => started.Note(true, $"A dialog opened: {e.Dialog.Message}");
        page.RequestFailed += (_, e) =>
            started.Note(e.Request.FailureText != "net::ERR_ABORTED", $"{e.Request.Url}: {e.Request.FailureText}");
        page.Request += (_, e) => started.Requests.Enqueue(e.Request.Url);
        return started;
    }

    public Task Open(string url) => page.GoToAsync(url);

    public Task Follow(string selector) =>
        Task.WhenAll(
            page.WaitForNavigationAsync(),
            page.EvaluateFunctionAsync("selector => document.querySelector(selector).click()", selector)
        );

    public Task<int> Count(string selector) =>
        page.EvaluateFunctionAsync<int>("selector => document.querySelectorAll(selector).length", selector);

    /// <summary>
    /// Waits until the page has all of the phrases, and returns its text with each run of spaces as one.
    /// </summary>
    public Task<string> Shows(params string[] phrases) =>
        Eventually.Get(
            () => page.EvaluateExpressionAsync<string>(@"document.body.innerText.replace(/\s+/g, ' ')"),
            text => phrases.All(text.Contains)
        );

    public ValueTask DisposeAsync() => browser.DisposeAsync();

    private void Note(bool isError, string text)
    {
        if (isError)
        {
            Errors.Enqueue(text);
        }
    }
}
