using System.Text;

namespace TofCloud.Formats.Tests.Readers;

public class TextTests
{
    private static readonly string[] Rows = CleanCsv.TrimEnd().Split('\n');

    [Theory]
    [InlineData("", "{0}\t{1}", '.', "\r\n")]
    [InlineData("", "  {0}   \t{1} ", '.', "\r")]
    [InlineData("M/Z,Intensity", "{0}, {1}", '.', "\n")]
    [InlineData("\"M.Z\",\"Intensity\"", "\"{0}\",\"{1}\"", ',', "\n")]
    [InlineData("sep=;\nMasse;Intensität;;", "{0};{1};;", ',', "\n;;;\n")]
    [InlineData("Run 7 of 12\n2024 12\n\nm/z intensity", "{0} {1}", ',', "\n")]
    [InlineData("# /raw/fid\n# 7f3a\n\"mass.myspec..1...\" \"intensity.myspec..1...\"", "{0} {1}", '.', "\n")]
    [InlineData("Data: run 1 12 Mar 2020\nPower: 85\nMass Intensity", "{0}\t{1}", '.', "\n# comment\n")]
    [InlineData("\"\",\"mass\",\"intensity\"", "\"{2}\",{0},{1}", '.', "\n")]
    [InlineData("mass intensity", "\"{2}\" {0} {1}", '.', "\n")]
    [InlineData("#Point,X(Thomsons),Y(Counts)", "{2},{0},{1}", '.', "\n")]
    [InlineData("m/z\ttime\tIntens.\tSN\tQuality Fac.", "{0}\t9{2}\t{1}\t\t4", '.', "\n")]
    [InlineData("intensity|m/z", "{1}|{0}", '.', "\n")]
    [InlineData("name,mz,intensity", "\"ion, {2}\",{0},{1}", '.', "\n")]
    [InlineData("Lab results", "{0} {1}", '.', "\n")]
    [InlineData("Lab 3 results", "{0} {1}", '.', "\n")]
    [InlineData("Protein mass", "{0} {1}", '.', "\n")]
    [InlineData("Intensity data", "{0} {1}", '.', "\n")]
    [InlineData("MALDI TOF", "{0} {1}", '.', "\n")]
    [InlineData("Channel A", "{0} {1}", '.', "\n")]
    [InlineData("", "{2} {0} {1}", '.', "\n")]
    [InlineData("", "{0},{1},9.5,note", '.', "\n")]
    [InlineData("", "{0} {1}", '.', " ")]
    [InlineData("", "{0},{1}", '.', " ")]
    [InlineData("", "{0} {1}", ',', ";")]
    [InlineData("", "{0} {1}", '.', ",")]
    public void Text_as_people_save_it_equals_the_clean_file(string header, string row, char decimalMark, string rowEnd)
    {
        IEnumerable<string> rows = Rows.Select(
            (text, i) => text.Split(',').Select(n => n.Replace('.', decimalMark)).ToArray() is var n
                ? string.Format(null, row, n[0], n[1], i + 1)
                : "");

        AssertPoints(One("a.TXT", header + "\n" + string.Join(rowEnd, rows)));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Any_encoding_is_read(string name, bool hasMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);

        AssertPoints(One(("a.csv", [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("Größe µ\n" + CleanCsv)])));
        AssertPoints(One(("a.csv", [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(CleanCsv)])));
    }

    [Theory]
    [InlineData("2,000.25\t1,200\n2,000.75\t17")]
    [InlineData("2.000,25;1.200\n2.000,75;17")]
    [InlineData("2\u00A0000,25;1 200\n2 000,75;17")]
    [InlineData("\"2,000.25\",\"1,200\"\n\"2,000.75\",17")]
    [InlineData("2.00025e+003 1.2E3\n+2000.75 17.\nEnd of data")]
    public void Grouped_digits_and_exponents_keep_their_value(string text) =>
        AssertPoints(One("a.txt", text), [2000.25, 2000.75], [1200, 17]);

    [Fact]
    public void Bruker_DataAnalysis_puts_facts_about_the_scan_before_the_pairs() =>
        AssertPoints(
            One("a.ascii", "0.5,+,ESI,ms1,-,line,50.0-3000.0,5," + string.Join(',', Rows.Select(row => row.Replace(',', ' '))) + "\n"));

    [Fact]
    public void A_long_spectrum_on_one_line_is_read_whole()
    {
        double[] mz = FlightGrid(100_000);

        AssertPoints(One("a.txt", AsText(mz, mz).Replace('\n', ' ')), mz, mz);
    }

    [Theory]
    [InlineData("2000,25,17\n2000,75,1200\n2001,25,3,5", "Line 1 is ambiguous")]
    [InlineData("999.5,17\n1,000.5,12\n", "Line 2 is ambiguous")]
    [InlineData("2,001\t17\n2,002\t12\n", "'2,001' is ambiguous")]
    [InlineData("2000.25,17\n2000.75,oops\n2001.25,3\n", "Line 2, '2000.75,oops'")]
    [InlineData("2000.25,17\n2000.5,4\n#DIV/0!,5\n2001.25,3\n", "Line 3")]
    [InlineData("mz,intensity\nn/a,17\n2000.75,1\n2001.25,3\n", "Line 2, 'n/a,17'")]
    [InlineData("mz\tintensity\nabout 2000.25\t17\n2000.75\t1\n", "Line 2, 'about")]
    [InlineData("2000.25,17\n2000.75,NaN\n", "Line 2, '2000.75,NaN', holds NaN")]
    [InlineData("2000.25,17\n2000.75,1e999\n", "infinite")]
    [InlineData("2000.25,17\n2000.75,12\n2001.2", "cut off")]
    [InlineData("mz,intensity\n1,2\nmz,intensity\n1,3\n", "Line 3 starts a second table")]
    [InlineData("mz,intensity\nnone\n", "announces a spectrum")]
    [InlineData("bin_index binned_intensity\n0 0.5\n1 0.25\n", "bin or sample numbers")]
    [InlineData("##JCAMP-DX=5\n##XYDATA=(X++(Y..Y))\n100 5 6 7\n103 8 9 1\n", "JCAMP-DX")]
    [InlineData("time (s),intensity\n1,5\n2,6\n3,7\n", "no flight time")]
    [InlineData("time (ns),intensity\n1,500\n2.7,500\n3,500\n9.1,500\n", "not evenly spaced")]
    [InlineData("", "is empty")]
    [InlineData("\u0001\u0002\0\0\0\u0003", "binary data")]
    public void What_is_damaged_or_ambiguous_is_named(string text, string cause) => AssertSays(cause, Failure("a.csv", text));

    [Fact]
    public void Two_spectra_in_one_table_are_not_merged()
    {
        double[] mz = FlightGrid(200);

        AssertSays("more than one spectrum", Failure("a.txt", AsText(mz, mz) + AsText(mz.Select(x => x + 0.1), mz)));
        AssertPoints(One("a.txt", AsText([.. mz[100..], .. mz[..100]], [.. mz[100..], .. mz[..100]])), mz, mz);
    }

    [Fact]
    public void Swapped_columns_without_a_header_are_refused() =>
        AssertSays(
            "second column rises", Failure("a.txt", AsText(Enumerable.Range(0, 99).Select(i => 1.0 + (i * 37 % 11)), FlightGrid(99))));

    [Theory]
    [InlineData("README.txt", "Columns:\nm/z, intensity\nSee the paper.")]
    [InlineData("about.txt", "Measured in May.\nWe used plates\n12 14\nand nothing else.\nThanks.")]
    [InlineData("ions.txt", "2164.1\n2243.8\n")]
    [InlineData("sheet.csv", "path,lab,sample,dose,age\na.txt,x,1,2,3\n")]
    [InlineData("calibrants.csv", "name,mz\nInsulin,5734.52\nUbiquitin,8565.76\n")]
    [InlineData("features.csv", "feature,mz,cv_ppm,spectra\n1,2000.5,12,4\n2,2010.5,12,4\n")]
    [InlineData("fragments.csv", "path,mz,intensity,charge,mass\na.mgf,175.1,10,1,174.1\n")]
    [InlineData("patients.csv", "id,age,weight\n7,61,80.5\n3,45,70.1\n")]
    [InlineData("ages.csv", "patient_id,age\n1,61\n2,45\n")]
    [InlineData("uv.csv", "wavelength,absorbance\n200.5,0.1\n201.5,0.2\n")]
    [InlineData("page.html", "<!DOCTYPE html><html></html>")]
    [InlineData("photo.jpg", "\u0001\0\0\0\0\u0002")]
    public void Other_files_are_listed_and_get_no_row(string name, string text) =>
        Assert.IsType<SkippedFile>(Assert.Single(Read((name, Utf8(text)))));

    [Theory]
    [InlineData("a.wiff", "does not read .wiff")]
    [InlineData("a.7z", "does not open .7z")]
    [InlineData("a.MZML", "promises mzml")]
    [InlineData("a.ibd", ".imzML file")]
    public void A_file_that_is_a_spectrum_by_name_is_a_failure(string name, string cause) =>
        AssertSays(cause, Failure(name, "\u0001\0\0\0\0\u0002"));

    [Fact]
    public void A_long_table_of_numbered_records_is_no_spectrum() => Assert.IsType<SkippedFile>(Assert.Single(
        Read(
            ("2018_clean.csv", Utf8(
                "Unnamed: 0.1,Unnamed: 0,code,species\n"
                    + string.Concat(Enumerable.Range(0, 99).Select(i => $"{i},{i},a{i},E. coli\n")))))));

    [Theory]
    [InlineData("TOF spectrum\n", "a.txt")]
    [InlineData("", "notes.log")]
    public void A_title_or_a_file_name_does_not_outweigh_the_numbers(string title, string name) =>
        AssertPoints(One(name, title + AsText(FlightGrid(3000), FlightGrid(3000))), FlightGrid(3000), FlightGrid(3000));

    [Fact]
    public void A_header_alone_is_an_empty_spectrum() => Assert.Equal(0, One("a.csv", "M/Z,Intensity\n").Length);

    [Theory]
    [InlineData("time_ns intensity\n20000 5\n20004 6\n20008 7\n")]
    [InlineData("Flight time (µs);Counts\n20,0;5\n20,004;6\n20,008;7\n")]
    [InlineData("# flight time [us]  intensity\n20.000 5\n20.004 6\n20.008 7\n")]
    [InlineData("tof,intensity\n2e-5,5\n2.0004e-5,6\n2.0008e-5,7\n")]
    public void Flight_times_never_become_masses(string text)
    {
        Spectrum spectrum = One("a.txt", text);

        AssertPoints(spectrum, [], [5, 6, 7]);
        Assert.Equal(20000, spectrum.TimeAxis.Value.FirstNs, 1e-6);
        Assert.Equal(4, spectrum.TimeAxis.Value.StepNs, 1e-6);
    }

    [Fact]
    public void An_unnamed_even_axis_gets_a_note_and_the_setting_makes_it_time()
    {
        byte[] text = Utf8(AsText(Enumerable.Range(0, 60).Select(i => 20000.0 + (2 * i)), Enumerable.Range(0, 60).Select(i => 50.0 + i)));

        AssertNote(One(("a.txt", text)), "as flight times are");
        Assert.Equal(
            new TimeAxis(20000, 2), SpectrumOf(Read(new ReadSettings { TextAxis = TextAxis.FlightTime }, ("a.txt", text))[0]).TimeAxis);
    }
}
