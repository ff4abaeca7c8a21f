let state = #{ count: 0, name: "" };
let total = 0;

total = (total * 31 + 1234) % 1000003;
if total % 3 == 0 {
    state.count = state.count + 1;
}
state.name = "step 1234 of " + state.count;

print(total + " " + state.name);
