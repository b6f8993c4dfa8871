package org.starmesh.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableTest {
    @Test
    void columnsLineUpWhateverTheScript() throws IOException {
        StringWriter out = new StringWriter();
        Table.write(out, List.of(), List.of("農場", "e\u0301", "🐄", "barns"), name -> List.of(name, "x"));
        assertThat(out.toString().lines()).containsExactly("農場   x", "e\u0301      x", "🐄     x", "barns  x");
    }
}
