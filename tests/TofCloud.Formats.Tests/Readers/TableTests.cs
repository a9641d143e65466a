using System.Globalization;
using TofCloud.Formats.Tests.Sheets;

namespace TofCloud.Formats.Tests.Readers;

public class TableTests
{
    private static readonly FlexSample Sample = new(1);
    private static readonly double[] Axis = [.. FlexSample.Mz.Select(mz => Math.Round(mz, 4))];
    private static readonly double[][] Traces = [Sample.Trace(), Sample.Trace(), Sample.Trace()];
    private static readonly double[] PeakMz = [.. Sample.PeakMz.Select(mz => Math.Round(mz, 4))];
    private static readonly double[] Heights = [.. Sample.Heights.Select(height => Math.Round(height))];

    // {0} is m/z, {1} the intensity, {2} the sample's number and {3} the row's.
    [Theory]
    [InlineData("sample,mz,intensity", "S{2},{0},{1}", "S1 S2 S3")]
    [InlineData("id;mz;intensity", "00{2};{0};{1}", "001 002 003")]
    [InlineData("mz\tintensity\tfile", "{0}\t{1}\tS{2}.txt", "S1.txt S2.txt S3.txt")]
    [InlineData("\"\",\"mass\",\"variable\",\"value\"", "\"{3}\",{0},\"S{2}\",{1}", "S1 S2 S3")]
    [InlineData("\"name\" \"mz\" \"intensity\"", "\"{3}\" \"S{2}\" {0} {1}", "S1 S2 S3")]
    [InlineData(",Probe,group,m/z,Intens.,SN", "{3},S{2},case,{0},{1},3.5", "S1 S2 S3")]
    [InlineData("sample,replicate,mz,intensity", "S,{2},{0},{1}", "S S S")]
    [InlineData("sample, mz, intensity", "S{2}, {0}, {1}", "S1 S2 S3")]
    [InlineData("dose,mz,intensity", "{2}.5,{0},{1}", "1.5 2.5 3.5")]
    [InlineData("", "S{2},{0},{1}", "S1 S2 S3")]
    [InlineData("", "{2}\t{0}\t{1}", "1 2 3")]
    [InlineData("V1,V2,V3", "{0},{1},S{2}", "S1 S2 S3")]
    public void A_long_table_gives_a_spectrum_per_sample_in_either_order_of_rows(string header, string row, string? samples)
    {
        (int Sample, int Point)[] cells =
            [.. from sample in Enumerable.Range(0, 3) from i in Enumerable.Range(0, Axis.Length) select (sample, i)];
        foreach (IEnumerable<(int Sample, int Point)> order in new[] { cells, cells.OrderBy(cell => cell.Point).AsEnumerable() })
        {
            string text = Table(
                header,
                row,
                order.Select((cell, n) => new object[] { Axis[cell.Point], Traces[cell.Sample][cell.Point], cell.Sample + 1, n + 1 }));

            AssertTraces(text, samples);
        }
    }

    // {0} is m/z, {1} to {3} the intensities and {4} the row's number.
    [Theory]
    [InlineData("mz,S1,S2,S3", "{0},{1},{2},{3}", "S1 S2 S3")]
    [InlineData("mz, S1, S2, S3\nDa, au, au, au", "{0}, {1}, {2}, {3}", "S1 S2 S3")]
    [InlineData(",S1,S2,S3", "{0},{1},{2},{3}", "S1 S2 S3")]
    [InlineData("\"\",\"mass\",\"t0\",\"t1\",\"i280\"", "\"{4}\",{0},{1},{2},{3}", "t0 t1 i280")]
    [InlineData("m/z;sample1;sample2;sample3", "{0};{1};{2};{3}", "sample1 sample2 sample3")]
    [InlineData("mz,A,N,Z", "{0},{1},{2},{3}", "A N Z")]
    [InlineData("mz,1001,1002,1003", "{0},{1},{2},{3}", "1001 1002 1003")]
    [InlineData("mz\tintensity_a\tintensity_b\tintensity_c\tbaseline", "{0}\t{1}\t{2}\t{3}\t7.5", "a b c")]
    [InlineData("mz,intensity,intensity.1,intensity.2", "{0},{1},{2},{3}", null)]
    [InlineData(",S1,S2,S3\nmz,intensity,intensity,intensity", "{0},{1},{2},{3}", "S1 S2 S3")]
    [InlineData("# mz a b c", "{0} {1} {2} {3}", "a b c")]
    [InlineData(",0,1,2,3", "{4},{0},{1},{2},{3}", null)]
    [InlineData("", "{0} {1} {2} {3}", null)]
    [InlineData("S1,S2,S3,mz", "{1},{2},{3},{0}", "S1 S2 S3")]
    [InlineData("S1 m/z,S1 intensity,S2 m/z,S2 intensity,S3 m/z,S3 intensity", "{0},{1},{0},{2},{0},{3}", "S1 S2 S3")]
    [InlineData("S1,,,S2,,,S3,\nmz,intensity,,mz,intensity,,mz,intensity", "{0},{1},,{0},{2},,{0},{3}", "S1 S2 S3")]
    [InlineData("mz_a,mz_b,mz_c,int_a,int_b,int_c", "{0},{0},{0},{1},{2},{3}", "a b c")]
    [InlineData("S1,,S2,,S3,", "{0},{1},{0},{2},{0},{3}", "S1 S2 S3")]
    [InlineData("", "{0}\t{1}\t{0}\t{2}\t{0}\t{3}", null)]
    public void A_wide_table_gives_a_spectrum_per_column(string header, string row, string? samples) =>
        AssertTraces(
            Table(header, row, Axis.Select((mz, i) => new object[] { mz, Traces[0][i], Traces[1][i], Traces[2][i], i + 1 })), samples);

    [Theory]
    [InlineData("sample,", "{0}", "S{0},", "S1 S2 S3")]
    [InlineData("\"\",", "\"X{0}\"", "\"S{0}\",", "S1 S2 S3")]
    [InlineData("", "\"{0}\"", "\"S{0}\",", "S1 S2 S3")]
    [InlineData("group,id,", "mz_{0}", "case,{0},", "1 2 3")]
    [InlineData("", "{0}", "", null)]
    public void A_table_whose_points_run_across_gives_a_spectrum_per_row(string corner, string mz, string name, string? samples)
    {
        string header = corner + string.Join(',', Axis.Select(value => Format(mz, value)));

        AssertTraces(string.Join('\n', [header, .. Traces.Select((trace, i) => Format(name, i + 1) + string.Join(',', trace))]), samples);
    }

    [Fact]
    public void Empty_cells_of_a_wide_table_are_points_that_a_sample_lacks()
    {
        List<ReadItem> items = Read(("a.csv", Utf8("mz,S1,S2\n2000.5,,\n2100.5,NA,7\n2900.5,5,\n3400.5,6,8\nTotal,11,15\n")));

        AssertPoints(SpectrumOf(items[0]), [2900.5, 3400.5], [5, 6]);
        AssertPoints(SpectrumOf(items[1]), [2100.5, 3400.5], [7, 8]);
    }

    [Fact]
    public void A_damaged_cell_costs_only_its_own_spectrum()
    {
        List<ReadItem> items = Read(("a.csv", Utf8("mz,S1,S2\n2000.5,1,2\n2100.5,oops,7\n2900.5,5,1\n")));

        AssertSays("Line 3", Assert.IsType<ReadFailure>(items[0]).Message);
        Assert.Equal(("a.csv#S2", 3), (items[1].Path, SpectrumOf(items[1]).Length));
    }

    // {0} is m/z, {1} the counts, {2} their baseline, {3} the counts less that, {4} flight time and {5} the row's number.
    [Theory]
    [InlineData("mz,raw,baseline,corrected", "{0},{1},{2},{3}")]
    [InlineData("mz,smoothed intensity,intensity", "{0},{2},{1}")]
    [InlineData("time,mass,counts", "{4},{0},{1}")]
    [InlineData("", "{0} {1} {2} {3}")]
    [InlineData("", "{0} {4} {1}")]
    [InlineData("", "{4} {0} {1}")]
    [InlineData("\"\",\"V1\",\"V2\"", "\"{5}\",{1},{0}")]
    [InlineData(",0,1", "{5},{0},{1}")]
    public void Further_columns_of_one_trace_are_neither_samples_nor_its_intensity(string header, string row)
    {
        static object[] Row(double mz, int i) =>
            [mz, Traces[0][i], Math.Round(400 + (mz / 97), 3), Math.Round(Traces[0][i] - 400 - (mz / 97), 3), Math.Round(
                FlexSample.FlightNsOf(mz)), i + 1];

        AssertPoints(One("a.csv", Table(header, row, Axis.Select(Row))), Axis, Traces[0]);
    }

    // {0} is m/z, {1} the height, {2} flight time, {3} S/N, {4} the area and {5} the charge.
    [Theory]
    [InlineData("", "{0},{2},{1},{3},510,{4}", true)]
    [InlineData("", "{0} {1} {3}", true)]
    [InlineData("m/z\tRel. Intens.\tSN\tIntens.\tArea", "{0}\t0.5\t{3}\t{1}\t{4}", true)]
    [InlineData("Masse;Fl\u00E4che;H\u00F6he", "{0};{4};{1}", true)]
    [InlineData("id,mz,intensity,charge,neutral mass", "p{0},{0},{1},{5},{4}", true)]
    [InlineData("", "{0} {3} {1}", false)]
    [InlineData("", "{0} {5} {1} {4}", false)]
    [InlineData("", "{1} {0} {3}", false)]
    [InlineData("", "{0} {2}", false)]
    [InlineData("m/z,time", "{0},{2}", false)]
    public void A_peak_table_gives_its_heights_or_asks_which_they_are(string header, string row, bool isClear)
    {
        string text = Table(header, row, PeakMz.Zip(Heights, (mz, height) =>
            new object[] { mz, height + 0.5, FlexSample.FlightNsOf(mz), height / 12, height * mz / 480, 1 + (height % 2) }));

        if (isClear)
        {
            AssertPoints(One("a.csv", text), PeakMz, [.. Heights.Select(height => height + 0.5)]);
        }
        else
        {
            Assert.Matches("reading.intensity_column|Export the intensities", Failure("a.csv", text));
        }
    }

    [Fact]
    public void The_settings_choose_the_columns()
    {
        string text = Table("", "{1} 3.5 {0}", PeakMz.Zip(Heights, (mz, height) => new object[] { mz, height }));

        AssertPoints(SpectrumOf(Read(new ReadSettings { MzColumn = 3, IntensityColumn = 1 }, ("a.txt", Utf8(text)))[0]), PeakMz, Heights);
    }

    [Fact]
    public void Peak_lists_below_each_other_are_split_by_their_sample_and_refused_without_one()
    {
        object[][] rows =
            [.. from sample in Enumerable.Range(1, 2) from mz in PeakMz select new object[] { mz + sample, 70 * sample, sample }];

        Assert.Equal(
            [("a.csv#A1", "A1", FlexSample.Peaks), ("a.csv#A2", "A2", FlexSample.Peaks)],
            Read(("a.csv", Utf8(Table("spot,mass,height", "A{2},{0},{1}", rows))))
                .Select(item => (item.Path, SpectrumOf(item).Info.Spot, SpectrumOf(item).Length)));
        AssertSays("more than one spectrum", Failure("a.csv", Table("mass,height", "{0},{1}", rows)));
    }

    // {0} is an id, {1} a class, {2} an age and {3} a weight.
    [Theory]
    [InlineData("", "{0},{1}", 40)]
    [InlineData("", "{0}\t{1}", 3)]
    [InlineData("", "{0},{2}", 300)]
    [InlineData("", "{0};{1};{2};{3}", 300)]
    [InlineData("", "P{0},{3},{2}", 60)]
    [InlineData("", "{0}07,{2}", 60)]
    [InlineData("", "0.{0},{3}", 12)]
    [InlineData("V1,V2", "{0},{1}", 90)]
    [InlineData("weight,age", "{3},{2}", 20)]
    [InlineData("sample,weight,age", "S{0},{3},{2}", 90)]
    [InlineData("protein,mass,length", "P{0},{0}.5,{2}", 90)]
    public void Records_of_other_things_are_no_spectrum(string header, string row, int count)
    {
        Random random = new(count);
        IEnumerable<object[]> records = Enumerable.Range(1001, count)
            .Select(id => new object[] { id, random.Next(2), random.Next(20, 90), Math.Round(50 + (40 * random.NextDouble()), 2) });

        Assert.IsNotType<ReadSpectrum>(Assert.Single(Read(("a.csv", Utf8(Table(header, row, records))))));
    }

    [Fact]
    public void Each_worksheet_of_a_flexAnalysis_export_is_a_peak_list_with_its_sample_and_spot()
    {
        static (string, object[][]) Sheet(string spot) => ($"S1_0_{spot}_1",
        [
            [$@"Spectrum: D:\data\S1\0_{spot}\1\1SRef"], [], ["m/z", "time", "Intens.", "SN", "Quality Fac."],
            .. PeakMz.Zip(Heights, (mz, height) => new object[] { mz, FlexSample.FlightNsOf(mz), height, 9.5 }),
        ]);

        List<ReadItem> items = Read(("p.xlsx", Workbooks.Of(Sheet("A1"), Sheet("B2"), ("notes", [["path", "lab"], ["a.txt", "x"]]))));

        Assert.Equal(["p.xlsx#S1_0_A1_1", "p.xlsx#S1_0_B2_1", "p.xlsx#notes"], items.Select(item => item.Path));
        AssertPoints(SpectrumOf(items[0]), PeakMz, Heights);
        SpectrumInfo info = SpectrumOf(items[1]).Info;
        Assert.Equal(("S1", "B2", true, "Excel"), (info.Sample, info.Spot, info.IsReflectorMode, info.Format));
        Assert.IsType<SkippedFile>(items[2]);
    }

    [Fact]
    public void A_worksheet_may_hold_a_wide_table_anywhere_and_a_damaged_workbook_is_a_failure()
    {
        object[][] rows = [["", "mz", "a b", "c"], .. Axis.Select((mz, i) => new object[] { "", mz, Traces[0][i], Traces[1][i] })];
        List<ReadItem> items = Read(("w.xlsx", Workbooks.Of(("Sheet1", rows))));

        Assert.Equal(["w.xlsx#a b", "w.xlsx#c"], items.Select(item => item.Path));
        AssertPoints(SpectrumOf(items[1]), Axis, Traces[1]);
        Assert.IsType<SkippedFile>(Assert.Single(Read(("sheet.xlsx", SheetTests.Workbook))));
        AssertSays("workbook cannot be read", Failure(("old.xls", [0xD0, 0xCF, 0x11, 0xE0, .. new byte[600]])));
    }

    private static string Format(string format, params object[] values) => string.Format(CultureInfo.InvariantCulture, format, values);

    private static string Table(string header, string row, IEnumerable<object[]> rows) =>
        string.Concat(
            rows.Select(values => Format(row, values)).Prepend(header).Where(line => line.Length > 0).Select(line => line + "\n"));

    private static void AssertTraces(string text, string? samples)
    {
        Spectrum[] spectra = [.. Read(("a.csv", Utf8(text))).Select(SpectrumOf)];

        Assert.Equal(samples?.Split(' ') ?? new string[3], spectra.Select(spectrum => spectrum.Info.Sample));
        Assert.All(spectra, (spectrum, i) => AssertPoints(spectrum, Axis, Traces[i]));
    }
}
