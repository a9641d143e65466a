using TofCloud.Pipeline.Tables.Writing;

namespace TofCloud.Pipeline.Tests.Tables;

public class CsvTextTests
{
    [Theory]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData("+49 221", "'+49 221")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("@home", "'@home")]
    [InlineData(" =1", "' =1")]
    [InlineData("\t=1", "'\t=1")]
    [InlineData("-80", "-80")]
    [InlineData("a=b", "a=b")]
    [InlineData("", "")]
    public void Text_that_starts_like_a_formula_stays_text(string text, string written) => Assert.Equal(written, CsvText.Guard(text));
}
