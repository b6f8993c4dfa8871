package org.starmesh.core.demand;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.core.Router;

class DeadlinesTest {
    @Test
    void eachKeyIsDueOnceAtTheTimeLastSet() {
        Deadlines<String> deadlines = new Deadlines<>();
        assertThat(deadlines.set("postponed", 10)).isTrue();
        deadlines.set("advanced", 90);
        deadlines.set("same time", 20);
        assertThat(deadlines.set("postponed", 30)).isFalse();
        deadlines.set("advanced", 20);

        assertThat(deadlines.next()).isEqualTo(20);
        assertThat(deadlines.takeDue(19)).isEmpty();
        assertThat(deadlines.takeDue(20)).containsExactly("advanced", "same time");
        assertThat(deadlines.keys()).containsExactly("postponed");
        assertThat(deadlines.takeDue(100)).containsExactly("postponed");
        assertThat(deadlines.next()).isEqualTo(Router.NEVER);
    }
}
