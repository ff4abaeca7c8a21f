let rows = [

    #{ id: 1234, name: "row 1234", tags: [1, 2] },

];
print(rows[-1].name);
