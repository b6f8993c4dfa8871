package org.starmesh.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchmarkCommandTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            benchmark                                   | SCENARIO
            benchmark lazy                              | not one of [idle, repair, mobile, lossy, throughput, multipath, survey, routes, soak, rest, walk, busy, goodput, saturate, crowd, prefixes]
            benchmark idle olsrd                        | not one of [star, star-ora, dst,
            benchmark idle --nodes 100000               | --nodes must be from 2 to 1000
            benchmark IDLE Star --seconds 0             | --seconds must be from 1
            benchmark idle --seconds 2h                 | --seconds must be from 1 to 3600, not 7200
            benchmark idle --settle soon                | is not a duration
            benchmark idle --settle 1500ms              | not a whole number of seconds
            benchmark repair --rate NaN                 | --rate must be from
            benchmark idle --one-way                    | idle has no use for --one-way
            benchmark soak babeld                       | name one of its modes
            benchmark idle oracle                       | use it in a scenario on 802.11g
            benchmark busy --nodes 2                    | --nodes must be from 3 to 100
            benchmark walk --simulate                   | walk has no use for --simulate
            benchmark routes babeld                     | name no daemon
            benchmark lossy --topology no-such.json     | no-such.json: No such file
            benchmark lossy --topology a.json --nodes 4 | leave out --nodes
            """)
    void badArgumentsGetOneLineBeforeAnythingIsBuilt(String arguments, String message) {
        StringWriter err = new StringWriter();

        int status = LabMain.commandLine().setErr(new PrintWriter(err, true)).execute(arguments.split(" ", -1));

        assertThat(status).isNotZero();
        assertThat(err.toString()).hasLineCount(1).contains(message);
    }
}
