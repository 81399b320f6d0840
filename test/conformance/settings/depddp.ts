export default {
  exempt: {
    'three triples': 'Its kernel is too wide to see a valley among nine points, so it cuts at their mean',
  },
};
